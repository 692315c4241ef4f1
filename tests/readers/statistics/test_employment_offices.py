"""Made-up employment rates, laid out after the manner of statistical offices, and Eurostat's own files."""

import numpy as np
import pytest

WORDS = {"M": "Male", "F": "Female"}
RATES = {"M": (30, 90, 10), "F": (20, 80, 5)}
BANDS = ("From 15 to 24 years", "From 25 to 64 years", "65 years or over")

EMPLOYMENT = {
    "ILOSTAT": [
        ["ref_area.label", "indicator.label", "sex.label", "classif1.label", "time", "obs_value", "note_source.label"],
        *(
            ["Czechia", "Employment-to-population ratio (%)", f"Sex: {WORDS[sex]}", f"Age ({kind}): {band}", 2019, rate]
            for sex in "MF"
            for kind, bands, rates in (
                ("Aggregate bands", ("Total", "15-24", "25-64", "65+"), (60, *RATES[sex])),
                ("10-year bands", ("15+", "15-24", "65+"), (60, *RATES[sex][::2])),
            )
            for band, rate in zip(bands, rates, strict=True)
        ),
    ],
    "OECD": [
        ["REF_AREA", "Reference area", "MEASURE", "SEX", "Sex", "AGE", "TIME_PERIOD", "OBS_VALUE", "UNIT_MULT"],
        *(
            [code, name, measure, sex, WORDS[sex], band, 2019, rate * share * part, 0]
            for code, name, share in (("AUT", "Austria", 0.9), ("CZE", "Czechia", 1))
            for measure, part in (("UNE_RATE", 0.05), ("EMP_RATIO", 1))
            for sex in "MF"
            for band, rate in zip(("Y15T24", "Y20T29", "Y25T64", "Y_GE65"), np.insert(RATES[sex], 1, 55), strict=True)
        ),
    ],
    "ages across the top": [
        ["Employment rate, Czechia, 2019"],
        ["", "Aged 15-24", "Aged 25-64", "Aged 15-64", "Over 64"],
        *([WORDS[sex], *RATES[sex][:2], 70, RATES[sex][2]] for sex in "FM"),
    ],
    "rates beside other rates": [
        ["Czechia"],
        ["2019"],
        ["", "Unemployment rate", "", "Employment rate", ""],
        ["Age", "Men", "Women", "Men", "Women"],
        *([band, 3, 4, RATES["M"][i], RATES["F"][i]] for i, band in enumerate(("15-24", "25-64", "over 65"))),
    ],
    "Eurostat's browser, a sheet for each age and sex": {
        f"Sheet {sex}{i}": [
            ["Sex", "", WORDS[sex] + "s"],
            ["Age class", "", band],
            ["Unit of measure", "", "Percentage"],
            [],
            *(
                [["TIME", "2018", "", "2019"], ["GEO (Labels)"], ["Austria", 1, "b", 2], ["Czechia", ":", "", rate]]
                if sex == "M"
                else [["TIME", "Austria", "Czechia"], [2018, 1, ":"], [2019, 2, rate]]
            ),
        ]
        for sex in "MF"
        for i, (band, rate) in enumerate(zip(BANDS, RATES[sex], strict=True))
    },
    "Eurostat's browser, with two rows of headers": [
        ["Time frequency", "", "Annual"],
        ["Time", "", "2019"],
        [],
        ["SEX (Labels)", "", *["Males"] * 3, *["Females"] * 3],
        ["AGE (Labels)", "", *BANDS, *BANDS],
        ["GEO (Codes)", "GEO (Labels)"],
        ["AT", "Austria", *[50] * 6],
        ["CZ", "Czechia", *RATES["M"], *RATES["F"]],
    ],
}


@pytest.mark.parametrize("office", EMPLOYMENT)
def test_employment_is_read_as_it_comes(save, read, office):
    save(EMPLOYMENT[office], "t.xlsx")
    bands, notes = read("employment: {file: t.xlsx, country: CZ, year: 2019}")
    men, women = bands.at([14, 24, 64, 65])
    assert (men, women, notes) == (pytest.approx([0, 0.3, 0.9, 0.1]), pytest.approx([0, 0.2, 0.8, 0.05]), [])


def test_eurostats_own_files_of_employment(shared, follow, read):
    folder = shared / "statistics" / "as-published"
    lines = (folder / "estat_lfsa_ergan.tsv").read_text().splitlines()
    printed = next(line for line in lines if line.startswith("A,PC,F,Y20-64,NAT,CZ")).split("\t")[-1]
    bands, _ = follow(f"employment: '{folder}/estat_lfsa_ergan.tsv'", rounds=3)
    assert 100 * bands.at(40)[1] == pytest.approx(float(printed.split()[0]))
    _, notes = read(f"employment: {{file: '{folder}/estat_lfsi_pt_a_spreadsheet.xlsx', country: CZ, year: 2023}}")
    assert "working part-time" in notes[0].values["text"]
