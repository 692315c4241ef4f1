"""Every line that a message offers works when it is followed.

Each case makes a bad input, takes the offered line out of the message, writes it into the file, and runs again.
A cure that needs files of its own may be followed in another test, which must then name the entry's code.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from societal_lib.output.language import LANGUAGES
from tests.cures.following import (
    DRUG,
    ICER,
    MODEL,
    PAID,
    TRACES,
    UTILITIES,
    changed,
    entries_of,
    lines_in,
    messages,
    read,
    worded,
    written,
)

pytestmark = pytest.mark.slow

MOTHER = "{age: 32, male_share: 0, paid: {Ill: {permanent: 50%}}}"
COST = "start_costs: {care: c}\n"
SKEWED = COST + "parameters: {c: {value: 1000, low: 200, high: 5000, distribution: gamma}}"


@dataclass
class Cure:
    """`bad` changes MODEL. The lines at the positions in `take` go `under` a key, or where the message says."""

    code: str
    bad: str
    under: str | None = None
    take: tuple[int, ...] = (0,)
    also: str = ""  # what the message asks for in words, such as to take the old entry out
    blanks: dict[str, str] = field(default_factory=dict)  # what the reader puts in the place of a placeholder
    psa: int | None = None
    table: str = ""  # the content of table.csv


def by_age(header, cells, ages=range(101), above=0):
    """A made-up table, with so many lines of notes above its header."""
    return "note\n" * above + header + "\n" + "".join(f"{age},{row}\n" for row in cells.split(";") for age in ages)


def of_statistic(code, table, keys="", kind="life_table", under=None, **more):
    bad = f"{PAID}reference: {{{kind}: {{file: table.csv, {keys}}}}}"
    return Cure(f"error.statistics.{code}", bad, under or f"reference.{kind}", table=table, **more)


def of_trace(code, header, times, under="strategies.Old.trace", keys="", **more):
    rows = "".join(f"{time},{0.5**row},0,{1 - 0.5**row}\n" for row, time in enumerate(times))
    bad = TRACES.replace("trace.csv", f"table.csv, {keys}")
    return Cure(code, bad, under, table=f"{header},Well,Ill,Dead\n{rows}", **more)


RISKS = by_age("age,male,female", "0.02,0.01", above=9)

CURES = [
    Cure("error.engine.no_caregivers", "productivity: {caregiver_paid: {Ill: 50%}}", "productivity"),
    Cure(
        "error.engine.no_friction_period",
        ICER + "productivity: {method: fca, hours_per_year: 1800, paid: {Ill: 50%}}",
        "productivity",
        blanks={"…": "90"},
    ),
    Cure("error.engine.time_use_guideline", UTILITIES + "productivity: {method: time-use}", ""),
    Cure("error.engine.cure.one_way", TRACES + "productivity: {method: fca}", "strategies.Old.trace"),
    Cure(
        "error.budget.share_falls_back",
        "costs: {care: {Ill: 1}}\nbudget_impact: {eligible: 100, uptake: {New: [50%, 20%]}}",
        "budget_impact",
    ),
    Cure("error.icer.markup_left_out", DRUG + "drugs: {p: {provider: true, asp_with_markup: 106}}", "drugs.p"),
    Cure("error.icer.shortfall_needs_norms", UTILITIES + "shortfall: true", ""),
    Cure(
        "error.icer.placeholder_needs_guideline",
        DRUG.replace("icer-2023", "cfes-2022") + "drugs: {p: {placeholder: true}}",
        "",
    ),
    Cure("error.uncertainty.no_distribution", PAID, "parameters", also="productivity: {paid: {Ill: loss}}", psa=5),
    Cure(
        "error.uncertainty.only_ranges",
        COST + "parameters: {c: {value: 2, low: 1, high: 3}}",
        "parameters",
        also="productivity: {paid: {Ill: loss}}",
        psa=5,
    ),
    Cure(
        "error.uncertainty.no_range",
        COST + UTILITIES + "parameters: {c: 2}\nturning_points: c",
        "turning_points",
        blanks={"low: …": "low: 1", "high: …": "high: 3"},
    ),
    Cure("error.schema.category_then_state", "costs: {Ill: 10}", "", also="costs: null", blanks={"STA\\w+": "Ill"}),
    Cure("error.schema.no_row", "strategies: {Old: {transitions: {Ill: null}}}", "strategies.Old.transitions"),
    *(
        Cure(
            "error.schema.target_kind",
            "parameters: {p: 10%}\nstrategies: {Old: {transitions: {Well: {Ill: p}}}}\n"
            f"calibration: {{parameters: {{p: [0, 0.5]}}, targets: {{seen: {{value: {value}}}}}}}",
            "calibration.targets.seen",
            take=(position,),
            blanks={"Úmrtí": "Dead"},
        )
        for position, value in enumerate((0.3, 7))
    ),
    Cure("error.schema.drug.rule.asp_with_markup", "drugs: {p: {asp_with_markup: 106}}", "drugs.p"),
    Cure("error.schema.drug.rule.markup", "parameters: {p: 1}\ndrugs: {p: {markup: 5%}}", "drugs.p"),
    Cure(
        "error.schema.drug.rule.originator",
        "parameters: {p: 1}\ndrugs: {p: {kind: biosimilar, originator: 2}}",
        "drugs.p",
    ),
    Cure("warning.no_male_share", PAID + "cohort: {male_share: null}"),
    Cure("warning.no_price_year", PAID + "costs: {care: {Ill: 1000}}", ""),
    Cure("warning.past_the_index", PAID + "price_year: 2026", ""),
    Cure("warning.paid_left_out", "productivity: {paid: {Ill: 50%}}"),
    Cure("warning.idle_friction", "productivity: {friction: {days: 90}}"),
    Cure("warning.idle_friction", "productivity: {friction: {days: 90}}", take=(1,)),
    Cure(
        "warning.idle_friction_cannot_run",
        TRACES + "productivity: {friction: {days: 90}}",
        "productivity",
        also="strategies: {Old: {trace: {one_way: true}}}",
    ),
    Cure("warning.idle_key", "substantial_impact: true", ""),
    Cure("warning.time_use_unused", ICER + "productivity: {method: time-use, hours_per_year: 1800}"),
    Cure("warning.one_off_at_start", "costs: {test: {Well: 400 * (cycle == 0)}}", also="costs: null"),
    Cure("warning.one_off_on_entering", "costs: {test: {Well: 400 * (time_in_state == 1)}}", also="costs: null"),
    Cure("warning.one_off_at_start", "events: {scans: {Well: 4 * (time < 1)}}", also="events: null"),
    Cure(
        "warning.caregiver_twice",
        f"productivity: {{caregiver: {{Ill: 5}}, family: {{Mother: {MOTHER}}}}}",
        "productivity",
    ),
    Cure(
        "error.schema.member_restated",
        COST + "parameters: {fit: {distribution: multinormal, values: {c: 5, d: 1}, covariance: [[1, 0], [0, 1]]}}\n"
        "scenarios: {S: {parameters: {c: 6}}}",
        "scenarios.S.parameters",
        also="scenarios: null",
        blanks={"…": "6"},
    ),
    Cure(
        "warning.curves_outlive",
        PAID + "strategies: {Old: {transitions: null, survival: {Well: exp(-time), Ill: exp(-time / 9000)}}}",
        "strategies.Old",
    ),
    *(
        Cure(
            f"error.engine.family.{code}",
            f"productivity: {{family: {{Mother: {MOTHER.replace(left_out, '')}}}}}",
            "productivity.family.Mother",
        )
        for code, left_out in (("no_age", "age: 32, "), ("no_sex", "male_share: 0, "))
    ),
    Cure("warning.shortfall_horizon", ICER, ""),
    Cure("warning.no_net_price", DRUG + "drugs: {p: {list: 100}}", "drugs.p"),
    Cure("warning.time_use_left_out", ICER + "other_costs: {transport: {Ill: 1}}"),
    Cure("warning.time_use_left_out", ICER + "other_costs: {transport: {Ill: 1}}", take=(1,)),
    Cure("warning.time_use_replaced", ICER + "productivity: {hours_per_year: 1800, unpaid: {Ill: 5}}"),
    Cure("warning.scenario_time_use_left_out", ICER + "scenarios: {S: {other_costs: {bus: {Ill: 1}}}}", "scenarios.S"),
    Cure(
        "warning.scenario_time_use_replaced",
        ICER + "scenarios: {S: {productivity: {hours_per_year: 1800, unpaid: {Ill: 5}}}}",
        "scenarios.S",
    ),
    Cure(
        "warning.fits_family",
        COST + "parameters: {c: {value: 1000, low: 500, high: 1800, distribution: normal}}",
        "parameters.c",
        psa=5,
    ),
    Cure("warning.fits_value", SKEWED, "parameters.c", take=(0, 1), psa=5),
    Cure("warning.fits_as_limits", SKEWED, "parameters.c", psa=5),
    Cure(
        "warning.negative_death_young",
        "cohort: {age: 2}\nhorizon: lifetime\nproductivity: {method: fca}\n"
        "strategies: {Old: {mortality: {Well: 100%}}}",
        "productivity",
    ),
    of_trace("error.trace.cure_this_cycle", "Month", range(6), under=""),
    of_trace("warning.trace_age_by_values", "Mean", range(62, 70)),
    of_trace("warning.trace_time_left", "Years", (0, 1, 2, 2.6), under="", keys="time: {column: A, unit: years}"),
    of_trace(
        "warning.trace_time_unit",
        "Months",
        (0, 12, 24, 36),
        under="strategies.Old.trace.time",
        keys="time: {column: A, unit: years}",
    ),
    Cure(
        "error.trace.decimal_unknown",
        TRACES.replace("trace.csv", "table.csv"),
        "strategies.Old.trace",
        take=(1,),
        table="Well;Ill;Dead\n1,000;0;0\n1,000;0;0\n1,000;0;0\n",
    ),
    of_statistic("bad_rows", RISKS, "rows: all"),
    of_statistic(
        "measure_not_here", RISKS, "measure: employment", take=(1,), under="reference", also="reference: null"
    ),
    of_statistic("no_table", "a,b,c\n" * 10 + "50,0.7,0.6\n", kind="employment", take=(0, 1)),
    of_statistic("no_table_in_rows", RISKS, "rows: 1-5", also="reference: {life_table: {rows: null}}"),
    of_statistic("no_mortality", by_age("age,male Tx,female Tx", "0.02,0.01"), take=(0, 1)),
    of_statistic("no_such_column", by_age("age,hours of men,hours of women", "0.7,0.6"), kind="employment"),
    of_statistic("risks_in_bands", by_age("age,male,female", "0.02,0.01", ages=range(0, 101, 5))),
    of_statistic("several.country", by_age("age,country,male,female", "CZ,0.02,0.01;SK,0.03,0.02")),
    of_statistic("several.year", by_age("age,year,male,female", "2019,0.02,0.01;2020,0.03,0.02")),
    of_statistic("only.male", by_age("age,male qx,second", "0.02,0.01"), take=(1,)),
    of_statistic("only.female", by_age("age,first,female qx", "0.02,0.01"), take=(1,)),
    of_statistic("range.mx", by_age("age,male,female", "20,15"), "measure: rate, per: 1"),
]

# These quote the form of a block or the user's own line, or say what was assumed. They ask for nothing to be written.
NO_CURES = {
    *("error.schema.due.dict", "error.schema.due.model"),
    *("error.statistics.measure_absent", "error.statistics.ground.assumed"),
}


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("cure", CURES, ids=lambda cure: cure.code)
def test_the_line_that_a_message_offers_removes_it(cure, lang, tmp_path):
    (tmp_path / "table.csv").write_text(cure.table, encoding="utf-8")
    entries = changed(read(MODEL), cure.bad)
    before, _ = messages(entries, tmp_path, lang, cure.psa)
    passages = worded(cure.code, before, lang)
    assert passages, before

    entries = changed(entries, cure.also)
    for position in cure.take:
        line, under = lines_in(passages[0][0])[position]
        for blank, answer in cure.blanks.items():
            line = re.sub(blank, answer, line)
        entries = written(entries, line, under or cure.under)

    after, has_run = messages(entries, tmp_path, lang, cure.psa)
    assert has_run, after
    assert worded(cure.code, after, lang) == []
    assert passages[0].string not in after


def test_every_line_that_the_catalogue_offers_is_followed_by_a_test():
    here = Path(__file__)
    elsewhere = " ".join(path.read_text("utf-8") for path in here.parents[1].rglob("test_*.py") if path != here)
    named = set(re.findall(r"[\w.]+\w", elsewhere))
    followed = {cure.code for cure in CURES} | NO_CURES
    unfollowed = []
    for code, words in entries_of("en").items():
        is_named = code in named or code.partition(".")[2] in named  # with or without "error." or "warning."
        if lines_in(words) and code not in followed and not is_named:
            unfollowed.append(code)
    assert unfollowed == []
