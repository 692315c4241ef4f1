"""Made-up life tables, laid out after the manner of statistical offices. Each layout must give the same table."""

import numpy as np
import pytest

from societal_lib.core.errors import InputError

AGES = range(101)
M = {"M": 6e-5 * np.exp(0.09 * np.arange(101)), "F": 3e-5 * np.exp(0.09 * np.arange(101))}
Q = {sex: -np.expm1(-rates) for sex, rates in M.items()}
L = {sex: 1e5 * np.append(1, np.cumprod(1 - q[:-1])) for sex, q in Q.items()}
E = {sex: lx[::-1].cumsum()[::-1] / lx - 0.5 for sex, lx in L.items()}
BY_SYMBOL = {"m": M, "q": Q, "l": L, "e": E, "p": {sex: 1 - q for sex, q in Q.items()}}
BY_SYMBOL |= {"d": {sex: L[sex] * Q[sex] for sex in Q}, "L": {sex: L[sex] * (1 - Q[sex] / 2) for sex in Q}}


def cells(symbols, sex, age):
    return [float(BY_SYMBOL[symbol][sex][age]) for symbol in symbols]


def ons(factor):
    header = ["age", "mx", "qx", "lx", "dx", "ex"]
    rows = [[age, *cells("mqlde", factor[0], age), "", age, *cells("mqlde", factor[1], age)] for age in AGES]
    return [
        ["National life tables, United Kingdom"],
        [],
        ["Males", *[""] * 6, "Females"],
        [*header, "", *header],
        *rows,
    ]


def destatis(sex, word):
    return [
        ["Sterbetafel 2021/2023"],
        ["Deutschland"],
        [word],
        ["Vollendetes Alter", "Sterbe-", "Überlebens-", "Überlebende", "Gestorbene", "Durchschnittliche"],
        ["", "wahrscheinlichkeit", "", "im Alter x", "im Alter x bis unter x+1", "Lebenserwartung"],
        ["x", "qx", "px", "lx", "dx", "ex"],
        *([age, *cells("qplde", sex, age)] for age in AGES),
    ]


def cdc(sex, word):
    return [
        [f"Table 2. Life table for {word}: United States, 2019"],
        ["", "Probability of dying between ages x and x + 1", "Number surviving to age x", "Person-years lived"],
        ["Age (years)", "qx", "lx", "Lx"],
        *([f"{age}–{age + 1}" if age < 100 else "100 and over", *cells("qlL", sex, age)] for age in AGES),
        ["SOURCE: made up."],
    ]


def browser(sex, top, indicator="Probability of dying between exact ages (qx)", symbol="q"):
    names = ["Less than 1 year", "1 year", *(f"{age} years" for age in range(2, 100)), "100 years or over"]
    return [
        ["Data extracted on 01/01/2025 from [ESTAT]"],
        ["Dataset: ", "Life table"],
        [],
        ["Time frequency", "", "Annual"],
        ["Demographic indicator", "", indicator],
        ["Sex", "", {"M": "Males", "F": "Females"}[sex]],
        [top[0], "", top[1]],
        [],
        top[2],
        ["AGE (Labels)"],
        *([names[age], ":", "", *cells(symbol, sex, age), "p"] for age in AGES),
        [],
        ["Special value"],
        [":", "not available"],
    ]


BY_YEAR = ("Geopolitical entity (reporting)", "Czechia", ["TIME", "2018", "", "2019", ""])
BY_COUNTRY = ("Time", "2019", ["GEO (Labels)", "Belgium", "", "Czechia", ""])
WORDS = {"M": "Male", "F": "Female"}

LIFE_TABLES = {
    "ONS": (
        {"Notes": [["Notation"], ["qx", "a risk"]], "2020-2022": ons("MF"), "2019-2021": ons("FM")},
        "year: 2020-22",
    ),
    "Destatis": ({"b01": destatis("M", "Männlich"), "b02": destatis("F", "Weiblich")}, "country: DE"),
    "CDC": ({"Table 2": cdc("M", "males"), "Table 3": cdc("F", "females")}, "year: 2019, country: USA"),
    "SSA, with each sex over the middle of its columns": (
        [
            ["", "", "Male", "", "", "Female", ""],
            ["Exact age", *["Death probability a", "Number of lives b", "Life expectancy"] * 2],
            *([age, *cells("qle", "M", age), *cells("qle", "F", age)] for age in AGES),
        ],
        "",
    ),
    "SSA, with commutation columns": (
        [
            ["Sex", "Year", "x", "q(x)", "l(x)", "L(x)", "D(x)", "M(x)"],
            *([sex, 2020, age, *cells("qlLLd", sex, age)] for sex in "FM" for age in AGES),
        ],
        "",
    ),
    "INSEE": (
        [
            ["Table de mortalité des années 2017 - 2019"],
            ["Âge x", "Sexe masculin", "", "Sexe féminin", ""],
            ["", *["Quotient de mortalité pour 100 000 survivants", "Espérance de vie"] * 2],
            *([age, 1e5 * Q["M"][age], E["M"][age], 1e5 * Q["F"][age], E["F"][age]] for age in AGES),
        ],
        "",
    ),
    "ages across the top": (
        {
            name: [["Probability of dying"], ["Year", *AGES], [2018, *Q[sex] / 2], [2019, *Q[sex]]]
            for sex, name in (("M", "Hommes"), ("F", "Femmes"))
        },
        "year: 2019",
    ),
    "HMD's rates": (
        [
            ["Netherlands, Death rates (period 1x1)"],
            [],
            ["Year", "Age", "Female", "Male", "Total"],
            *([2019, age, M["F"][age], M["M"][age], M["M"][age] * 0.7] for age in AGES),
            [2019, 101, ".", ".", "."],
            [2019, "102+", 6, ".", 6],
        ],
        "country: NLD",
    ),
    "WHO's long file": (
        [
            ["Indicator", "Location", "Period", "Dim1 type", "Dim1", "Dim2", "Value"],
            *(
                [name, place, 2019, "Sex", WORDS[sex], f"{age}-{age} years", cells(symbol, sex, age)[0] * share]
                for age in AGES
                for place, share in (("Chad", 0.5), ("Czechia", 1))
                for name, symbol in (("nLx - person-years lived", "L"), ("nqx - probability of dying", "q"))
                for sex in "MF"
            ),
        ],
        "country: CZ",
    ),
    "Eurostat's browser, by year": ({sex: browser(sex, BY_YEAR) for sex in "MF"}, "country: CZ"),
    "Eurostat's browser, by country": ({sex: browser(sex, BY_COUNTRY) for sex in "MF"}, "country: CZE, year: 2019"),
    "Eurostat's browser, surviving": (
        {sex: browser(sex, BY_YEAR, "Probability of surviving between exact ages (px)", "p") for sex in "MF"},
        "year: 2019",
    ),
    "Eurostat's CSV, with codes and labels": (
        [
            [
                "LAST UPDATE",
                "indic_de",
                "Demographic indicator",
                "sex",
                "Sex",
                "age",
                "Age class",
                "geo",
                "Geopolitical entity (reporting)",
                "TIME_PERIOD",
                "Time",
                "OBS_VALUE",
                "OBS_FLAG",
            ],
            *(
                [
                    "11/06/25 23:00:00",
                    code,
                    name,
                    sex,
                    WORDS[sex] + "s",
                    f"Y{age}",
                    f"{age} years",
                    "CZ",
                    "Czechia",
                    2019,
                    "",
                    *cells(symbol, sex, age),
                    "ep"[age % 2],
                ]
                for code, name, symbol in (("DEATHRATE", "Death rate", "m"), ("PYLIVED", "Person-years", "L"))
                for sex in "FM"
                for age in AGES
            ),
        ],
        "country: Czech Republic",
    ),
    "years written as dates": (
        [
            ["sex", "age", "time", "qx"],
            *([s, a, f"{year}-01-01", Q[s][a] / (2020 - year)] for year in (2018, 2019) for s in "MF" for a in AGES),
        ],
        "year: 2019",
    ),
}


def assert_is_the_life_table(table):
    assert table.male[:100] == pytest.approx(Q["M"][:100])
    assert table.female[:100] == pytest.approx(Q["F"][:100])


@pytest.mark.parametrize("office", LIFE_TABLES)
def test_a_life_table_is_read_as_it_comes(save, read, office):
    content, keys = LIFE_TABLES[office]
    save(content, "t.xlsx")
    table, notes = read(f"life_table: {{file: t.xlsx, {keys}}}")
    assert_is_the_life_table(table)
    assert notes == []


@pytest.mark.parametrize("office", ["HMD's rates", "Eurostat's browser, by year", "CDC"])
def test_another_countrys_table_is_refused(save, read, office):
    save(LIFE_TABLES[office][0], "t.xlsx")
    with pytest.raises(InputError, match="no country PL"):
        read("life_table: {file: t.xlsx, country: PL}")


def both(symbol, headers, before=()):
    return [*before, headers, *([age, *cells(symbol, "F", age), *cells(symbol, "M", age)] for age in AGES)]


def one(sex, symbol="q"):
    return [["x", f"{symbol}x"], *([age, *cells(symbol, sex, age)] for age in AGES)]


NEED_KEYS = {
    "GUS, with codes for the sexes": (
        [
            ["Płeć 1-mężcz. 2-kobiety", "Wiek", "Liczba dożywających", "Prawdopodobieństwo zgonu"],
            ["", "x", "lx", "qx"],
            *([code, age, *cells("lq", sex, age)] for code, sex in ((1, "M"), (2, "F")) for age in AGES),
        ],
        1,
    ),
    "M for mujeres": (
        [["sex", "age", "qx"], *([code, a, Q[sex][a]] for code, sex in (("M", "F"), ("H", "M")) for a in AGES)],
        1,
    ),
    "a sheet for each sex": ({"Naiset": one("F"), "Miehet": one("M")}, 1),
    "side by side": (both("q", ["x", "qx", "qx"], [["", "Nők", "Férfiak"]]), 1),
    "chances of surviving": (both("p", ["Ikä", "Naiset", "Miehet"]), 1),
    "one beneath the other": ([["Donne"], *one("F", "l"), [], ["Uomini"], *one("M", "l")], 1),
    "years under a strange header": (
        [["Ikä", "Vuosi", "Miehet", "Naiset"]]
        + [[a, year, L["M"][a] ** power, L["F"][a] ** power] for year, power in ((2015, 1), (2016, 1)) for a in AGES],
        2,
    ),
    "numbered rows": (
        [["", "Ikä", "qx male", "qx female"], *([age + 1, age, Q["M"][age], Q["F"][age]] for age in AGES)],
        1,
    ),
    "regions and periods": (
        {
            period: [["area", "sex", "age", "qx"]]
            + [
                [area, s, a, Q[s][a] * k]
                for area, k in (("East: a, b", share), ("West", 0.9))
                for s in "MF"
                for a in AGES
            ]
            for period, share in (("2014–2016", 0.5), ("2015–2017", 1))
        },
        2,
    ),
    "per thousand, unsaid": ([["age", "male", "female"], *([a, 1e3 * Q["M"][a], 1e3 * Q["F"][a]] for a in AGES)], 1),
    "a third code": (
        [["sex", "age", "qx"], *([s, a, Q.get(s, Q["M"] / 2)[a]] for s in ("M", "F", "X") for a in AGES)],
        1,
    ),
}


@pytest.mark.parametrize("layout", NEED_KEYS)
def test_the_line_that_a_refusal_offers_reads_both_sexes(save, follow, layout):
    content, rounds = NEED_KEYS[layout]
    save(content, "t.xlsx")
    table, notes = follow("life_table: t.xlsx", rounds)
    assert_is_the_life_table(table)
    assert notes == []


@pytest.mark.parametrize(
    "keys",
    [
        "columns: {age: B, male: E, female: C}, rows: 4-104, measure: rate",
        "columns: {age: Ikä, male: Miehet, female: Naiset}, rows: 4-104, measure: rate",
        "rows: 4-104, columns: {age: B}, male: {columns: {value: F}, measure: survivors},"
        " female: {columns: {value: D}, measure: survival}",
        "male: {columns: {age: B, male: E}, rows: 4-104}, female: {rows: 107-207, columns: {age: B, female: E}},"
        " measure: rate",
    ],
)
def test_stated_keys_read_any_table(save, read, keys):
    first = [["", age, *cells("mp", "F", age), *cells("ml", "M", age)] for age in AGES]
    second = [["", age, 1, 1, *cells("ml", "F", age)] for age in AGES]
    save(
        [["Taulu 1"], [], ["", "Ikä", "Naiset", "n", "Miehet", "k"], *first, ["", "3 vuotta", 7], [], *second], "t.xlsx"
    )
    table, notes = read(f"life_table: {{file: t.xlsx, {keys}}}")
    assert_is_the_life_table(table)
    assert notes == []


def test_an_abridged_table_of_risks_keeps_its_survivors(save, read, follow):
    starts = [0, 1, *range(5, 101, 5)]
    names = ["<1 year", "1-4 years", *(f"{age}-{age + 4} years" for age in starts[2:-1]), "100+ years"]
    risks = {sex: [*(1 - L[sex][starts[1:]] / L[sex][starts[:-1]]), 1] for sex in "MF"}
    rows = list(zip(names, risks["M"], risks["F"], strict=True))
    save([["Age group", "nqx male", "nqx female"], *rows], "named.csv")
    save([["Age group", "male", "female"], *rows], "unnamed.csv")
    for table, _ in (read("life_table: named.csv"), follow("life_table: unnamed.csv")):
        assert table.survival(0, [5, 60, 85], 0) == pytest.approx(L["F"][[5, 60, 85]] / 1e5)


@pytest.mark.parametrize(("year", "last"), [(2000, 85), (2019, 95)])
def test_eurostats_two_open_bands(save, read, year, last):
    lines = ["freq,indic_de,sex,age,geo\\TIME_PERIOD\t2000 \t2019 "]
    for code, table in (("PROBDEATH", Q), ("LIFEXP", E)):
        for sex in "MF":
            values = table[sex]
            lines += [f"A,{code},{sex},Y{a},CZ\t{values[a] if a < 85 else ':'} \t{values[a]} " for a in range(95)]
            lines.append(f"A,{code},{sex},Y_GE85,CZ\t{1 if table is Q else values[85]} \t: ")
            lines.append(f"A,{code},{sex},Y_GE95,CZ\t: \t{1 if table is Q else values[95]} ")
    save("\n".join(lines), "t.tsv")
    table, _ = read(f"life_table: {{file: t.tsv, year: {year}, where: {{indic_de: PROBDEATH}}}}")
    assert table.male[:last] == pytest.approx(Q["M"][:last])
    assert 0.5 + np.cumprod(1 - table.male[last:]).sum() == pytest.approx(E["M"][last])
