# A child's rare disease with two working parents, from the payer's, the government's and society's perspectives.
# The disease, the drug and every figure about them are made up. So are the amounts of the benefits.
format: 1
title: A new drug for a rare childhood disease (a made-up example)
guideline: cfes-2022
price_year: 2024
reference:
  life_table: {year: 2024}
  employment: {year: 2024}
cohort: {age: 4, male_share: 50%}
cycle: 1 year
# all children start in the first state
states: [Mild, Severe, Dead]
dead: [Dead]
comparator: Supportive care

parameters:
  drug_price: 900000  # CZK a year
  worsening:
    value: 12%
    distribution: beta
    se: 2%
    label: Yearly risk of worsening
  risk_ratio:
    value: 0.35
    distribution: lognormal
    se: 0.07
    label: Relative risk of worsening on the drug
  severe_death:
    value: 6%
    distribution: beta
    se: 1%
    label: Added yearly risk of death in Severe
  parents_loss:
    value: 0.2
    distribution: gamma
    se: 0.04
    label: Caregivers' disutility in Severe
  # 1 from the patient's 18th birthday
  adult: where(age >= 18, 1, 0)

strategies:
  New drug:
    transitions:
      Mild:
        Mild: rest
        Severe: worsening * risk_ratio
      Severe: {Severe: rest}
    mortality:
      Mild: background_mortality
      Severe: background_mortality + severe_death
    costs: {drug: {Mild: drug_price}}
    start_other_costs:
      travel to the centre: 15000
    productivity:
      # a parent stays in hospital while treatment begins
      start_hours: {caregiver: 80}
  Supportive care:
    transitions:
      Mild: {Mild: rest, Severe: worsening}
      Severe: {Severe: rest}
    mortality:
      Mild: background_mortality
      Severe: background_mortality + severe_death

# The patient
utilities: {Mild: 0.8, Severe: 0.35}
costs:
  care: {Mild: 80000, Severe: 600000}
transition_other_costs:
  adapting the home: {Mild: {Severe: 300000}}

# The family
# QALYs a year, of all caregivers together
caregiver_disutility:
  Mild: 0.04
  Severe: parents_loss
bereavement: 0.5  # QALYs, once
productivity:
  # the patient's own paid work, once grown up
  paid:
    Mild: {permanent: 20%, absent: 5%}
    Severe: {permanent: 100%}
  # unpaid work, hours a week
  unpaid: {Mild: 4 * adult, Severe: 20 * adult}
  unpaid_in_population: 20 * adult
  family:
    Mother:
      age: 32
      male_share: 0%
      paid:
        Mild: {absent: 10% * (1 - adult)}
        Severe: {permanent: 80%}
    Father:
      age: 34
      male_share: 100%
      paid: {Severe: {absent: 10%}}
  # informal care, hours a week
  caregiver: {Mild: 3, Severe: 20}
  # those hours do not overlap with the paid work that the parents lose
  care_outside_work: true

# The state, in CZK a year
transfers:
  care allowance: {Mild: 40000, Severe: 200000}
  carer's benefit: {Mild: 10000 * (1 - adult)}
  disability pension:
    Mild: 30000 * adult
    Severe: 180000 * adult

epidemiology:
  prevalence: 5/1000000
  population: 10900000
budget_impact:
  # newly diagnosed children a year
  incident: 4
  # children who can start at once
  eligible: 10
  uptake: {New drug: [50%, 70%, 90%, 90%, 90%]}

scenarios:
  No bereavement: {bereavement: 0}
  No weekly informal care:
    productivity: {caregiver: null}

sources:
  parameters: made up for teaching
  strategies: made up for teaching
  utilities: made up for teaching
  costs: made up for teaching
  transition_other_costs: made up for teaching
  caregiver_disutility: made up for teaching
  bereavement: made up for teaching
  productivity.paid: made up for teaching
  productivity.unpaid: made up for teaching
  productivity.unpaid_in_population: made up for teaching
  productivity.family: made up for teaching
  productivity.caregiver: made up for teaching
  transfers: made up for teaching
  epidemiology: made up for teaching
  budget_impact: made up for teaching
