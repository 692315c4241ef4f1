# Model rozděleného přežití: stavy jsou rozdíly mezi odhadnutými křivkami.
# Onemocnění, lék i všechny údaje o nich jsou smyšlené.
format: 1
title: Nový lék na pokročilé nádorové onemocnění (smyšlený příklad)
guideline: cfes-2022
price_year: 2024
cohort: {age: 50, male_share: 50%}
cycle: 1 měsíc
horizon: 30 let
states: [Stabilní, Progrese, Úmrtí]
dead: [Úmrtí]
comparator: Obvyklá péče

parameters:
  pfs_fit:                          # Weibullova křivka odhadnutá v měsících, jak ji v R vypíší coef(fit) a vcov(fit)
    distribution: multinormal
    values: {log_shape: 0.18, log_scale: 2.48}
    covariance: [[0.0025, 0.0004], [0.0004, 0.0030]]
    source: smyšleno pro výuku
  os_fit:                           # totéž pro logaritmicko-normální křivku
    distribution: multinormal
    values: {meanlog: 3.40, log_sdlog: -0.10}
    covariance: [[0.0045, 0.0014], [0.0014, 0.0036]]
    source: smyšleno pro výuku
  hr_progression: {value: 0.60, distribution: lognormal, low: 0.48, high: 0.75, source: smyšleno pro výuku}
  hr_death: {value: 0.75, distribution: lognormal, low: 0.60, high: 0.94, source: smyšleno pro výuku}
  pfs: surv_weibull(12 * time, exp(log_shape), exp(log_scale))      # přežití bez progrese; `time` je v letech
  os: surv_lognormal(12 * time, meanlog, exp(log_sdlog))            # celkové přežití
  price: 540000                     # Kč za rok

strategies:
  Nový lék:
    survival: {Stabilní: pfs ^ hr_progression, Progrese: os ^ hr_death}
    at_least_background: true       # nikdo nemá nižší riziko úmrtí než běžná populace
    relative_mortality: {Stabilní: 1, Progrese: 10}                 # ze kterého stavu pacienti umírají
    costs:
      lék: {Stabilní: price}
  Obvyklá péče:
    survival: {Stabilní: pfs, Progrese: os}
    at_least_background: true
    relative_mortality: {Stabilní: 1, Progrese: 10}

utilities: {Stabilní: 0.78, Progrese: 0.60}
costs:
  péče: {Stabilní: 90000, Progrese: 180000}                         # zdravotní péče, Kč za rok
productivity:
  paid:                             # podíly z placené práce běžné populace
    Stabilní: {permanent: 30%, absent: 10%}
    Progrese: {permanent: 80%, absent: 20%}

sources:                            # v podkladech se vypíší vedle vstupů
  strategies: smyšleno pro výuku
  utilities: smyšleno pro výuku
  costs: smyšleno pro výuku
  productivity.paid: smyšleno pro výuku
