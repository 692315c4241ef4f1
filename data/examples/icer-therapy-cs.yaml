# Jednorázová infuze proti progresivnímu onemocnění podle referenčního případu institutu ICER.
# Onemocnění, terapie i všechny údaje o nich jsou smyšlené.
#   societal run analysis.yaml --psa 1000 --lang cs --out zprava.docx
format: 1
title: Jednorázová terapie progresivního onemocnění (smyšlený příklad)
guideline: icer-2023                # dolary, 3 % ročně, úmrtnostní tabulky a normy USA, výstupy institutu ICER
price_year: 2023

cohort: {age: 40, male_share: 50%}
cycle: 1 rok
horizon: lifetime
states: [Lehký, Těžký, Úmrtí]
dead: [Úmrtí]
comparator: Obvyklá péče

parameters:
  progression: {value: 0.15, distribution: gamma, se: 0.02, label: Intenzita progrese}
  hazard_ratio: {value: 0.2, distribution: lognormal, low: 0.1, high: 0.37, label: Poměr rizik progrese}
  excess_death: {value: 6%, distribution: beta, se: 1%, label: Dodatečné riziko úmrtí v těžkém stavu}
  u_mild: {value: 0.78, distribution: beta, se: 0.02, label: Utilita v lehkém stavu}
  u_severe: {value: 0.45, distribution: beta, se: 0.04, label: Utilita v těžkém stavu}
  severe_care: {value: 190000, distribution: gamma, se: 25000, label: Roční péče v těžkém stavu}
  benefit_years: 20                 # jak dlouho terapie zpomaluje onemocnění

strategies:
  Terapie:
    mortality: {Lehký: background_mortality, Těžký: background_mortality + excess_death}
    transitions:
      Lehký: {Lehký: rest, Těžký: "rate_to_prob(progression * (1 - (1 - hazard_ratio) * during(0, benefit_years)))"}
      Těžký: {Těžký: rest}
    start_costs: {terapie: therapy_price, přirážka: therapy_price_markup, podání: 40000}
    costs:                          # po odeznění přínosu se pacienti vracejí k udržovací léčbě
      udržovací léčba: {Lehký: "maintenance_price * (1 - during(0, benefit_years))"}
  Obvyklá péče:
    mortality: {Lehký: background_mortality, Těžký: background_mortality + excess_death}
    transitions:
      Lehký: {Lehký: rest, Těžký: rate_to_prob(progression)}
      Těžký: {Těžký: rest}
    costs:
      udržovací léčba: {Lehký: maintenance_price}

utilities: {Lehký: u_mild, Těžký: u_severe}
costs:
  péče: {Lehký: "uprate(12000, 2019)", Těžký: severe_care}      # první údaj je ze zdroje v cenách roku 2019
events:
  hospitalizace: {Lehký: 0.1, Těžký: 1.2}                      # za rok
productivity:
  disability: {Lehký: 20%, Těžký: 100%}                         # přímá data chybějí, využití času se proto odhaduje

price: therapy_price                # parametr, pro který se hledají prahové ceny
drugs:                              # parametry určené pravidly institutu ICER; vznikne i therapy_price_markup
  therapy_price: {kind: branded, provider: true, asp_with_markup: 2544000}
  maintenance_price: {kind: branded, list: [250000, 270000], discount: 25%}     # za rok
treatment_costs: {acquisition: [terapie, udržovací léčba], markup: přirážka, administration: podání}

offsets: true                       # sdílené úspory a strop úspor
benefit_duration: benefit_years     # jak dlouho musí přínos trvat, aby byla splněna hranice
outcome_payment: {success: Lehký, after: 5 let, refund: 100%}
scenarios:
  Optimistický: {parameters: {benefit_years: 80}}
  Konzervativní: {parameters: {benefit_years: 10}}
budget_impact: {eligible: 2500, threshold: 700e6}     # rozpočtová hranice se každý rok mění; tato je smyšlená

inventory:
  adverse_events: Reakce na infuzi jsou krátké, a proto zahrnuty nejsou.
  transport: Data chybějí; vedle nákladů na péči bude částka zřejmě malá.
