"""What the reader assumes, it says; and each warning goes away when the line that it offers is written."""

import numpy as np
import pandas as pd
import pytest

import societal_lib as sl
from societal_lib.core.errors import InputError
from societal_lib.output.language import Language
from societal_lib.readers.statistics.lookup import read_lookup

RATES = 6e-5 * np.exp(0.09 * np.arange(101))
SURVIVORS = 1e5 * np.exp(-np.append(0, np.cumsum(RATES[:-1])))
WORKING = "age,male,female\n15,30,20\n25,90,80\n65,10,5\n"


def table(headers, *columns, title=()):
    return [*title, headers, *zip(range(101), *columns, strict=True)]


PLAIN = table(["age", "male", "female"], RATES, RATES / 2)
WITH_YEAR = table(["age", "year", "male", "female"], [2019] * 101, RATES, RATES / 2)


@pytest.mark.parametrize(
    ("rows", "name", "are_rates"),
    [
        (PLAIN, "t.csv", False),
        (PLAIN, "cz_Mx.csv", True),
        (PLAIN, "death-rates.csv", True),
        (PLAIN, "life_MX.csv", False),
        ([["Míry úmrtnosti podle věku"], *PLAIN], "t.csv", True),
        ([["Mortality rates (qx)"], *PLAIN], "death_rates.csv", False),
        ([["Life expectancy and mortality"], *PLAIN], "t.csv", False),
    ],
)
def test_the_title_or_the_name_gives_the_measure(save, read, rows, name, are_rates):
    save(rows, name)
    life, _ = read(f"life_table: {name}")
    assert life.male[90] == pytest.approx(1 - np.exp(-RATES[90]) if are_rates else RATES[90])


@pytest.mark.parametrize(
    ("content", "name", "line", "code"),
    [
        (WITH_YEAR, "t.csv", "life_table: t.csv", "life_table_measure"),
        (PLAIN, "mortality_rates.csv", "life_table: mortality_rates.csv", "life_table_measure"),
        (table(["age", "qx m", "qx f"], RATES * 1e5, RATES * 5e4), "t.csv", "life_table: t.csv", "life_table_per"),
        (table(["age", "qx"], RATES), "t.csv", "life_table: t.csv", "statistics_both_sexes"),
        (table(["age", "qx"], RATES), "men.csv", "life_table: men.csv", "statistics_one_sex"),
        (PLAIN, "t.csv", "life_table: {file: t.csv, country: CZ}", "statistics_unchecked"),
        (PLAIN, "t.csv", "life_table: {file: t.csv, year: 2019}", "statistics_unchecked"),
        (WORKING + "Pensioners,2,1\n", "t.csv", "employment: t.csv", "statistics_row_left_out"),
        ("age,male,female\n15,9,11\n25,2,3\n65,1,1\n", "t.csv", "employment: t.csv", "employment_too_low"),
        ("Activity rate\n" + WORKING, "t.csv", "employment: t.csv", "employment_named_otherwise"),
        (WORKING, "unemployment.csv", "employment: unemployment.csv", "employment_named_otherwise"),
    ],
)
def test_a_warning_goes_away_when_its_line_is_written(save, read, offered, content, name, line, code):
    save(content, name)
    _, (note,) = read(line)
    assert note.code == code
    lines = offered(Language("en").note(note))
    assert lines == offered(Language("cs").note(note)) != []
    for answer in lines:
        assert read(answer)[1] == []


@pytest.mark.parametrize(
    "line",
    [
        "life_table: {file: t.csv, measure: survivors}",
        "life_table: {file: t.csv, measure: survival}",
        "life_table: {file: t.csv, measure: employment}",
        "life_table: {file: t.csv, per: 0}",
        "life_table: {file: years.csv, year: 2020, measure: risk}",
        "life_table: {file: years.csv, where: {year: 2020}, measure: risk}",
        "life_table: {measure: risk, male: {file: years.csv, year: 2020}, female: years.csv}",
        "life_table: {male: a_f.csv, female: a_m.csv}",
        "life_table: {file: Poland.csv, country: CZ}",
    ],
)
def test_a_wrong_key_is_refused_with_the_right_one(save, follow, line):
    save(PLAIN, "t.csv")
    save(PLAIN, "Poland.csv")
    save(WITH_YEAR, "years.csv")
    save(table(["age", "qx"], RATES), "a_m.csv")
    save(table(["age", "qx"], RATES / 2), "a_f.csv")
    life, notes = follow(line)
    assert (life.male[50], life.female[50], notes) == (pytest.approx(RATES[50]), pytest.approx(RATES[50] / 2), [])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("columns: {age: A, male: B, female: femal}", 'no column is headed "femal". Did you mean "female"'),
        ("columns: {age: Z, male: B, female: C}", 'no column is headed "Z"'),
        ("columns: {agee: A}", 'Did you mean "age"'),
        ("where: {citizen: NAT}", '`where` names "citizen"'),
        ("rows: 9-2", "Give the first row and the last"),
        ("rows: 500-600", "no table by age in these `rows`"),
        ("measure: rates", 'Did you mean "rate"'),
        ("year: last", '"last" is no year'),
        ("male: {shet: A}", 'Did you mean "sheet"'),
        ("male: t.csv", "one file each"),
    ],
)
def test_faulty_keys(save, read, keys, message):
    save(PLAIN, "t.csv")
    with pytest.raises(sl.InputError, match=message):
        read(f"life_table: {{file: t.csv, {keys}}}")


def test_a_title_with_commas_is_no_row_of_headers(save, read):
    save([["Life table", "made up", "first edition"], *PLAIN], "t.csv")
    life, notes = read("life_table: t.csv")
    assert (life.male[50], notes) == (pytest.approx(RATES[50]), [])


def test_hours_that_look_like_years_are_hours(save, read):
    save("age,male,female\nTotal,2000,1950\n15-29,2000,1900\n30+,2010,1950\n", "t.csv")
    assert read("paid_hours: t.csv")[0].at(40) == (2010, 1950)


def test_high_risks_of_the_very_old_are_not_chances_of_surviving(save, read):
    save("age,male,female\n98,0.9,0.9\n99,0.9,0.9\n100,0.9,0.9\n101,1,1\n", "t.csv")
    assert read("life_table: t.csv")[0].male[0] == 0.9


def test_columns_that_are_headed_as_the_other_sex_are_pointed_out(save, read):
    save(PLAIN, "t.csv")
    life, notes = read("life_table: {file: t.csv, columns: {male: C, female: B}}")
    assert (life.female[50], {note.code for note in notes}) == (pytest.approx(RATES[50]), {"statistics_other_sex"})


def test_a_slip_among_the_survivors_is_bridged_only_among_the_very_old(save, read):
    def with_slip(age):
        save(table(["age", "male", "female"], np.where(np.arange(101) == age, 20, SURVIVORS), SURVIVORS), "t.csv")
        return read("life_table: t.csv")

    life, (note,) = with_slip(92)
    assert (note.code, life.male[91]) == ("life_table_slip", pytest.approx(1 - np.exp(-RATES[91:93].mean())))
    with pytest.raises(sl.InputError, match="survivors can only fall"):
        with_slip(60)


def test_a_run_says_what_was_read_and_assumed(save, analysis):
    save(PLAIN, "t.csv")
    result = sl.run(analysis("life_table: {file: t.csv, male: {columns: {male: B}}}"))
    text = " ".join(str(result).split())
    assert "Women: ages 0–100, beginning at t.csv, line 2, column C." in text
    assert "assumed to be risks of death (qx). Death rates need `measure: rate`".replace("`", "") in text.replace(
        "`", ""
    )


def test_a_refusal_is_wholly_in_czech(save, read, in_czech):
    save({"A": table(["x", "qx"], RATES), "B": table(["x", "qx"], RATES / 2)}, "t.xlsx")
    with pytest.raises(sl.InputError) as refusal:
        read("life_table: t.xlsx")
    assert "na listech „A“, „B“. Jde-li o muže a ženy, napište `life_table: {file: t.xlsx," in in_czech(refusal.value)


def test_shortfall_takes_the_same_keys():
    rates = pd.DataFrame({"age": range(101), "male": RATES, "female": RATES})
    risks = rates.assign(male=1 - np.exp(-RATES), female=1 - np.exp(-RATES))
    who = {"age": 60, "male_share": 0.5, "norms": "us/utility_norms"}
    stated = sl.shortfall(5, life_table={"file": rates, "measure": "rate"}, **who)
    assert stated == pytest.approx(sl.shortfall(5, life_table=risks, **who))


@pytest.mark.parametrize(
    "last",
    ["Over 84", "over 85", ">84", "85 and up", "Older than 84", "nad 84 let", "85 a výše", "85 und älter", "85+*"],
)
def test_the_last_band_of_a_look_up_table_is_kept(save, last):
    keys, values = read_lookup(save(f"age,risk\n65-74,0.02\n75-84,0.06\n{last},0.2\nTotal,0.05\n"), notes=(notes := []))
    assert (keys.tolist(), values.tolist(), notes) == ([65, 75, 85], [0.02, 0.06, 0.2], [])


def test_no_row_of_a_look_up_table_is_dropped_in_silence(save):
    with pytest.raises(sl.InputError, match='"oltre 84" is not a number or a band'):
        read_lookup(save("age,risk\n65,0.02\n75,0.06\noltre 84,0.2\n"))
    for text, line in (
        ("age,risk\n65,0.02\n75,0.06\nOlder,0.2\n", 4),
        ("age,risk\nInfants,0.01\n1,0.02\n75,0.06\n", 2),
        ("age,risk\n65,0.02\n75,0.06\nThe old,estimated\n85,0.2\n", 5),
    ):
        read_lookup(save(text), notes=(notes := []))
        assert f"table.csv, line {line}" in Language("en").note(notes[0])


@pytest.mark.parametrize(
    ("male", "female", "codes"),
    [
        (RATES, RATES / 2, []),
        (RATES / 2, RATES, ["life_table_sexes"]),
        (SURVIVORS * RATES / 1e5, SURVIVORS * RATES / 1e5, ["life_table_unusual"]),
        (1 - SURVIVORS / 1e5, 1 - SURVIVORS / 1e5, ["life_table_unusual"]),
    ],
)
def test_figures_that_no_population_has_are_doubted(tmp_path, read, male, female, codes):
    pd.DataFrame({"age": range(101), "male": male, "female": female}).to_csv(tmp_path / "t.csv", index=False)
    _, notes = read("life_table: t.csv")
    assert [note.code for note in notes] == codes


@pytest.mark.parametrize("title", ["Force of mortality", "Deaths per 1 000 population"])
def test_other_names_of_death_rates(tmp_path, read, title):
    per = 1000 if "per" in title else 1
    rows = [f"{age};{per * rate};{per * rate / 2}" for age, rate in enumerate(RATES)]
    (tmp_path / "t.csv").write_text("\n".join([title, "age;male;female", *rows]))
    life_table, _ = read("life_table: t.csv")
    assert life_table.male[90] == pytest.approx(1 - np.exp(-RATES[90]))


@pytest.mark.parametrize(("first_band", "codes"), [("45-54", ["table_gap"]), ("45-64", []), ("45-65", []), ("45", [])])
def test_a_gap_between_bands_is_pointed_out(tmp_path, first_band, codes):
    (tmp_path / "t.csv").write_text(f"age,risk\n{first_band},0.02\n65+,0.2\n")
    notes = []
    read_lookup(tmp_path / "t.csv", notes=notes)
    assert [note.code for note in notes] == codes


@pytest.mark.parametrize(
    ("bands", "starts"),
    [(("[45,55)", "[55,65)", "[65,Inf)"), [45, 55, 65]), (("(44,54]", "(54,64]", "(64,Inf]"), [45, 55, 65])],
)
def test_bands_may_be_written_as_intervals(tmp_path, bands, starts):
    (tmp_path / "t.csv").write_text("age,risk\n" + "".join(f'"{band}",0.1\n' for band in bands))
    keys, _ = read_lookup(tmp_path / "t.csv", notes=(notes := []), ends=(ends := []))
    assert (keys.tolist(), notes, ends) == (starts, [], [])


@pytest.mark.parametrize(("measure", "ages"), [("nqx", "{}-{}"), ("nqx", "{}"), ("mx", "{}-{}")])
def test_a_missing_band_of_a_life_table_is_refused(tmp_path, read, measure, ages):
    """The risk of ages 60 to 64 would otherwise be spread over ten years."""
    rows = [f"{ages.format(age, age + 4)},0.02,0.01" for age in range(0, 101, 5) if age != 65]
    (tmp_path / "t.csv").write_text("\n".join([f"age,male {measure},female {measure}", *rows]))
    with pytest.raises(InputError, match="ends at 64 is followed by one that begins at 70"):
        read("life_table: t.csv")
