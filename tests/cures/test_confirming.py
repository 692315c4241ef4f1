"""A warning that offers no line to write goes when it is confirmed."""

import pytest

from societal_lib.output.language import LANGUAGES
from tests.cures.following import DRUG, ICER, MODEL, PAID, TRACES, changed, lines_in, messages, read, worded, written

pytestmark = pytest.mark.slow

# The warnings that are answered by a line under `confirmed`, each with an input that raises it.
TO_CONFIRM = {
    "high_rate": "discount: 20%",
    "few_hours": "productivity: {hours_per_year: 173}",
    "outlives": PAID + "strategies: {Old: {transitions: {Well: {Dead: 0}, Ill: {Dead: 0}}}}",
    "unpaid_not_counted": "productivity: {method: fca, unpaid: {Ill: 5}}",
    "start_ignored": TRACES + "cohort: {start: {Ill: 1}}",
    "trace_rounded": TRACES.replace("trace.csv", "rounded.csv"),
    "trace_curves_cross": TRACES.replace("trace.csv", "crossing.csv, curves: {overall: OS, progression_free: PFS}"),
    "trace_column_unused": TRACES.replace("trace.csv", "spare.csv"),
    "life_table_closed": PAID + "reference: {life_table: short.csv}",
    "employment_begins": PAID + "reference: {employment: work.csv}",
    "employment_ends": PAID + "reference: {employment: work.csv}",
    "curves_outlive": PAID + "strategies: {Old: {transitions: null, survival: {Well: 1, Ill: 1}}}",
    "expected.differs": "strategies: {Old: {expected: {life_years: 1.86}}}",
    "shortfall_horizon": ICER,
    "scenario_idle": "scenarios: {'Same: again': {horizon: 10 years}}",
    "budget_no_costs": "budget_impact: {eligible: 100}",
    "placeholder": DRUG + "drugs: {p: {placeholder: true}}",
    "idle": "costs: {late: {Ill: 1000 * (time > 20)}}",
    "idle_move": "transition_costs: {admission: {Ill: {Well: 1000}}}",
    "idle_name": "parameters: {spare: 1}",
    "one_off": "costs: {check: {Well: 400 * (cycle == 5)}}",
    "unusual.weekly_hours": "scenarios: {Night care: {productivity: {caregiver: {Ill: 160}}}}",
    "unusual.share_of_population": PAID + "epidemiology: {prevalence: 0.2}",
}


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("code", TO_CONFIRM)
def test_a_confirmed_warning_goes_and_the_others_stay(code, lang, tmp_path):
    entries = changed(read(MODEL), TO_CONFIRM[code])
    before, _ = messages(entries, tmp_path, lang)
    warning = worded(f"warning.{code}", before, lang)[0].string
    line, under = lines_in(warning)[-1]
    assert under == "confirmed"
    after, _ = messages(written(entries, line, under), tmp_path, lang)
    assert after == [other for other in before if line not in other]
