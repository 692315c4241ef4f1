# Celospolečenská analýza nad modelem plátce v Excelu.
# Onemocnění, lék i všechny údaje o nich jsou smyšlené.
format: 1
title: Nový lék na vzácné svalové onemocnění (smyšlený příklad)
guideline: cfes-2022
# pro náklady i pro hodnotu hodiny
price_year: 2019
cohort: {age: 35, male_share: 55%}
cycle: 3 měsíce
# list Markov je ještě bez korekce
counting: half-cycle
states: [Chůze, Vozík, Ventilace, Úmrtí]
dead: [Úmrtí]
comparator: Podpůrná léčba

# názvy jako v nadpisech v sešitu
strategies:
  Nový lék:
    trace:
      file: orphan-drug-cs.xlsx
      sheet: Markov
      one_way: true
    costs:
      lék: {Chůze: 600000, Vozík: 600000}
  Podpůrná léčba:
    trace:
      file: orphan-drug-cs.xlsx
      sheet: Markov
      one_way: true

productivity:
  # podíly z placené práce běžné populace
  paid:
    Chůze:
      permanent: 15%
      absent: 5%
      impaired: 10%
    Vozík:
      permanent: 60%
      absent: 10%
      impaired: 20%
    Ventilace: {permanent: 100%}
  # neformální péče, hodiny týdně
  caregiver: {Vozík: 10, Ventilace: 30}
epidemiology:
  prevalence: 2/100000
  population: 10669324

# Nepovinné: vstupy modelu plátce, z nichž vznikne ICER z obou perspektiv
utilities:
  Chůze: 0.76
  Vozík: 0.52
  Ventilace: 0.28
costs:
  # zdravotní péče, Kč za rok
  péče:
    Chůze: 60000
    Vozík: 220000
    Ventilace: 900000

# v podkladech se vypíší vedle vstupů
sources:
  productivity.paid: smyšleno pro výuku
  productivity.caregiver: smyšleno pro výuku
  epidemiology.prevalence: smyšleno pro výuku
  cohort: smyšleno pro výuku
  strategies: smyšleno pro výuku
  utilities: smyšleno pro výuku
  costs: smyšleno pro výuku
