# Vzácné onemocnění dítěte dvou pracujících rodičů z perspektivy plátce, vládní a celospolečenské.
# Onemocnění, lék i všechny údaje o nich jsou smyšlené. Smyšlená je i výše dávek.
format: 1
title: Nový lék na vzácné dětské onemocnění (smyšlený příklad)
guideline: cfes-2022
price_year: 2024
reference:
  life_table: {year: 2024}
  employment: {year: 2024}
cohort: {age: 4, male_share: 50%}
cycle: 1 rok
# všechny děti začínají v prvním stavu
states: [Lehký, Těžký, Úmrtí]
dead: [Úmrtí]
comparator: Podpůrná léčba

parameters:
  cena_leku: 900000  # Kč za rok
  zhorseni:
    value: 12%
    distribution: beta
    se: 2%
    label: Roční riziko zhoršení
  relativni_riziko:
    value: 0.35
    distribution: lognormal
    se: 0.07
    label: Relativní riziko zhoršení při léčbě
  riziko_umrti:
    value: 6%
    distribution: beta
    se: 1%
    label: Přidané roční riziko úmrtí v těžkém stavu
  ztrata_rodicu:
    value: 0.2
    distribution: gamma
    se: 0.04
    label: Disutilita pečovatelů v těžkém stavu
  # 1 od pacientových 18. narozenin
  dospely: where(age >= 18, 1, 0)

strategies:
  Nový lék:
    transitions:
      Lehký:
        Lehký: rest
        Těžký: zhorseni * relativni_riziko
      Těžký: {Těžký: rest}
    mortality:
      Lehký: background_mortality
      Těžký: background_mortality + riziko_umrti
    costs: {lék: {Lehký: cena_leku}}
    start_other_costs: {cesty do centra: 15000}
    productivity:
      # rodič zůstává při zahájení léčby v nemocnici
      start_hours: {caregiver: 80}
  Podpůrná léčba:
    transitions:
      Lehký: {Lehký: rest, Těžký: zhorseni}
      Těžký: {Těžký: rest}
    mortality:
      Lehký: background_mortality
      Těžký: background_mortality + riziko_umrti

# Pacient
utilities: {Lehký: 0.8, Těžký: 0.35}
costs:
  péče: {Lehký: 80000, Těžký: 600000}
transition_other_costs:
  úprava bytu: {Lehký: {Těžký: 300000}}

# Rodina
# QALY za rok, za všechny pečovatele
caregiver_disutility:
  Lehký: 0.04
  Těžký: ztrata_rodicu
bereavement: 0.5  # QALY, jednorázově
productivity:
  # placená práce samotného pacienta, až dospěje
  paid:
    Lehký: {permanent: 20%, absent: 5%}
    Těžký: {permanent: 100%}
  # neplacená práce, hodiny týdně
  unpaid:
    Lehký: 4 * dospely
    Těžký: 20 * dospely
  unpaid_in_population: 20 * dospely
  family:
    Matka:
      age: 32
      male_share: 0%
      paid:
        Lehký: {absent: 10% * (1 - dospely)}
        Těžký: {permanent: 80%}
    Otec:
      age: 34
      male_share: 100%
      paid: {Těžký: {absent: 10%}}
  # neformální péče, hodiny týdně
  caregiver: {Lehký: 3, Těžký: 20}
  # tyto hodiny se nekryjí se ztracenou placenou prací rodičů
  care_outside_work: true

# Stát, v Kč za rok
transfers:
  příspěvek na péči:
    Lehký: 40000
    Těžký: 200000
  ošetřovné: {Lehký: 10000 * (1 - dospely)}
  invalidní důchod:
    Lehký: 30000 * dospely
    Těžký: 180000 * dospely

epidemiology:
  prevalence: 5/1000000
  population: 10900000
budget_impact:
  # nově diagnostikované děti za rok
  incident: 4
  # děti, které mohou začít hned
  eligible: 10
  uptake: {Nový lék: [50%, 70%, 90%, 90%, 90%]}

scenarios:
  Bez zármutku pozůstalých: {bereavement: 0}
  Bez týdenní neformální péče:
    productivity: {caregiver: null}

sources:
  parameters: smyšleno pro výuku
  strategies: smyšleno pro výuku
  utilities: smyšleno pro výuku
  costs: smyšleno pro výuku
  transition_other_costs: smyšleno pro výuku
  caregiver_disutility: smyšleno pro výuku
  bereavement: smyšleno pro výuku
  productivity.paid: smyšleno pro výuku
  productivity.unpaid: smyšleno pro výuku
  productivity.unpaid_in_population: smyšleno pro výuku
  productivity.family: smyšleno pro výuku
  productivity.caregiver: smyšleno pro výuku
  transfers: smyšleno pro výuku
  epidemiology: smyšleno pro výuku
  budget_impact: smyšleno pro výuku
