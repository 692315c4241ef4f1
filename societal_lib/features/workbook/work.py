"""Columns of what the general population works, and the value of an hour."""

from dataclasses import dataclass, replace

from societal_lib.core.population.bands import mean_of_sexes, paid_hours_per_head
from societal_lib.engine.arms import Caregiver, Entry
from societal_lib.features.workbook.input_terms import InputTerms
from societal_lib.output.spreadsheet.terms import ONE, ZERO, Term, down, least, ratio, rounded, test, when


@dataclass(frozen=True)
class WorkColumns:
    """The work of people of a given age and sex, in each cycle."""

    hours: Term  # H: paid hours a year per head, those out of work included
    employed: Term  # the share in work
    full_year: Term  # the hours that make a year of unpaid work
    alive: Term = ONE  # a caregiver's own survival; that of patients is in the trace


def hour_value(terms: InputTerms, name: str = "hour_value") -> Term:
    """The value of an hour in the prices of the analysis. One that is not stated is that of a paid hour."""
    name, stated, year = terms.inputs.value_of_hour(name)
    value = terms.value(Entry(stated, ("productivity", name)))
    terms.plan.defined_names.setdefault(name, value.whole())
    if year is None or terms.inputs.analysis.price_year is None:
        return value
    known_years = terms.inputs.reference.price_index.years
    if min(year, known_years.max()) not in known_years:  # it is then the price year, which nothing else can use
        return value
    uprated = terms.uprate(value, terms.fixed(year, "productivity", name, "from_year"))
    if uprated.varies:
        return uprated
    return terms.cell(("productivity", name, "uprated"), uprated)


def work_like_patients(terms: InputTerms) -> WorkColumns:
    """The work of people of the patients' age and sex."""
    times = terms.times
    productivity = terms.inputs.productivity
    stated_hours = None
    if productivity.hours_per_year:
        stated_hours = terms.value(Entry(productivity.hours_per_year, ("productivity", "hours_per_year")))
    work = _work(terms, "work", times.age, times.male_share, stated_hours)
    has_hours = any(arm.has_hours("unpaid") or arm.has_hours("caregiver") for arm in terms.inputs.arms.values())
    if not has_hours and productivity.unpaid_in_population is None:
        return work
    full_year = times.column("work", "full_year", work.full_year, "two")
    longest_year = down("MAX", full_year)  # stands in at an age without paid hours
    return replace(work, full_year=when(test(full_year, ">", 0), full_year, longest_year))


def work_like_caregiver(terms: InputTerms, caregiver: Caregiver) -> WorkColumns:
    """The work of people of a caregiver's age and sex, and their survival."""
    times = terms.times
    band = terms.t("workbook.work_of", name=caregiver.name) if caregiver.name else "caregivers"
    first_age = terms.value(caregiver.age, "fixed")
    male_share = terms.value(caregiver.male_share, "fixed")
    stated_hours = terms.value(caregiver.hours_per_year) if caregiver.hours_per_year else None
    work = _work(terms, band, times.column(band, "age", first_age + times.time, "two"), male_share, stated_hours)
    who = caregiver.name or terms.t("workbook.caregivers")
    return replace(work, alive=times.survival_of(first_age, male_share, band, who))


def _work(terms: InputTerms, band: str, age: Term, male_share: Term, stated_hours: Term | None) -> WorkColumns:
    """H = Σ share of the sex × employment rate × paid hours, unless the hours are stated."""
    times, reference = terms.times, terms.inputs.reference
    has_one_off_absence = any(arm.has_hours("paid") for arm in terms.inputs.arms.values())
    needs_employed = terms.inputs.method == "fca" or has_one_off_absence
    if stated_hours is None:
        assert reference.paid_hours is not None and reference.employment is not None
        male_hours, female_hours = times.by_sex("paid_hours", reference.paid_hours, age, band)
        male_rate, female_rate = times.by_sex("employment", reference.employment, age, band)
        hours = paid_hours_per_head(male_share, male_rate, male_hours, female_rate, female_hours)
        employed = mean_of_sexes(male_share, male_rate, female_rate)
        full_year = mean_of_sexes(male_share, male_hours, female_hours)
    else:
        hours = full_year = stated_hours
        employed = ZERO
        if needs_employed and reference.paid_hours is not None:
            male_hours, female_hours = times.by_sex("paid_hours", reference.paid_hours, age, band)
            employed = least(ratio(stated_hours, mean_of_sexes(male_share, male_hours, female_hours)), 1)

    work_until = terms.inputs.productivity.work_until
    if work_until is not None:
        last_age = terms.fixed(work_until, "productivity", "work_until")
        hours = when(test(rounded(age, 9), "<", last_age), hours, 0)
    hours = times.column(band, "hours", hours, "two")
    if needs_employed:
        employed = times.column(band, "employed", when(test(hours, ">", 0), employed, 0))
    return WorkColumns(hours, employed, full_year)
