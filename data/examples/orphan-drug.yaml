# A societal analysis on top of a payer model in Excel.
# The disease, the drug and all their figures are made up.
format: 1
title: A new drug for a rare muscle disease (made up)
guideline: cfes-2022
# for the costs and the value of an hour
price_year: 2019
cohort: {age: 35, male_share: 55%}
cycle: 3 months
# the sheet Markov is not yet corrected
counting: half-cycle
states: [Walking, Wheelchair, Ventilation, Death]
dead: [Death]
comparator: Supportive care

# named as in the workbook's headings
strategies:
  New drug:
    trace:
      file: orphan-drug.xlsx
      sheet: Markov
      one_way: true
    costs:
      drug:
        Walking: 600000
        Wheelchair: 600000
  Supportive care:
    trace:
      file: orphan-drug.xlsx
      sheet: Markov
      one_way: true

productivity:
  # shares of the general population's paid work
  paid:
    Walking:
      permanent: 15%
      absent: 5%
      impaired: 10%
    Wheelchair:
      permanent: 60%
      absent: 10%
      impaired: 20%
    Ventilation: {permanent: 100%}
  # informal care, hours a week
  caregiver: {Wheelchair: 10, Ventilation: 30}
epidemiology:
  prevalence: 2/100000
  population: 10669324

# Optional: the payer model's own inputs, for an ICER from both perspectives
utilities:
  Walking: 0.76
  Wheelchair: 0.52
  Ventilation: 0.28
costs:
  # health care, CZK a year
  care:
    Walking: 60000
    Wheelchair: 220000
    Ventilation: 900000

# printed beside the inputs in the dossier
sources:
  productivity.paid: made up for teaching
  productivity.caregiver: made up for teaching
  epidemiology.prevalence: made up for teaching
  cohort: made up for teaching
  strategies: made up for teaching
  utilities: made up for teaching
  costs: made up for teaching
