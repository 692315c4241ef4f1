"""A strategy's trace as formulas: x(j, t) = Σᵢ x(i, t − 1) · p(i → j, t)."""

from collections.abc import Mapping
from dataclasses import replace

from societal_lib.core.cohort.expressions import REST, Formula
from societal_lib.core.cohort.trace import Move
from societal_lib.core.errors import Key
from societal_lib.engine.arms import Arm, Entry
from societal_lib.engine.scopes import When
from societal_lib.engine.traces import starting_shares
from societal_lib.features.workbook.input_terms import InputTerms
from societal_lib.features.workbook.layout import SheetPlan
from societal_lib.output.spreadsheet.terms import ONE, ZERO, Term, agrees, largest, total
from societal_lib.schema.base import formulas_in


def make_trace_live(terms: InputTerms, arm: Arm, people: dict[str, Term]) -> dict[Move, Term]:
    """Give the columns in `people` their formulas, and return the risk of each move.

    A trace that depends on `time_in_state`, or that the formulas do not reproduce, stays pasted and has no risks.
    """
    analysis = terms.inputs.analysis
    sheet = terms.strategy_sheets[arm.name]
    blocks = {"transitions": arm.spec.transitions, "mortality": arm.spec.mortality}
    formulas = list(formulas_in(blocks, ("strategies", arm.name)))
    start = _shares(terms, *starting_shares(analysis, arm), "fixed") or {analysis.states[0]: ONE}

    if not any("time_in_state" in terms.inputs.parameters.reads(risk) for _, risk in formulas):
        risks = {}
        for origin in terms.inputs.living:
            for target, risk in _risks_from(terms, arm, origin).items():
                risks[origin, target] = risk
        steps = _steps(sheet, people, risks, analysis.dead)
        if all(agrees(step, people[state].value[1:], first_row=1, slack=1e-10) for state, step in steps.items()):
            reads = frozenset[int]().union(*(part.reads for part in (*steps.values(), *start.values())))
            for state, step in steps.items():
                column = sheet.fill(people[state], step, start.get(state, ZERO))
                people[state] = replace(column, reads=reads)  # through the others, a state rests on every risk
            return risks
        terms.plan.mark_stale(*risks.values())

    terms.plan.mark_stale(*start.values())
    terms.mark_stale([risk for _, risk in formulas if risk is not REST], "cycle")
    for key, written in formulas:
        terms.cell(key, None, written.text, terms.t("workbook.remark.pasted_trace", sheet=sheet.name))
    return {}


def _steps(sheet: SheetPlan, people: dict[str, Term], risks: dict[Move, Term], dead: list[str]) -> dict[str, Term]:
    """Each state's share as a formula of the row above."""
    arrivals: dict[str, list[Term]] = {state: [] for state in people}
    for state in dead:
        arrivals[state].append(people[state].before())
    for (origin, target), risk in risks.items():
        arrivals[target].append(people[origin].before() * risk)
    return {state: sheet.total(parts, first=ZERO) for state, parts in arrivals.items()}


def _shares(terms: InputTerms, row: Mapping[str, Formula], key: Key, moment: When) -> dict[str, Term]:
    """Shares by state that add up to 1. One of them may be `rest`."""
    shares = {}
    for state, share in row.items():
        if share is not REST:
            shares[state] = terms.value(Entry(share, (*key, state)), moment)
    for state, share in row.items():
        if share is REST:
            rest = largest(1 - total(shares.values()), 0) if shares else ONE
            shares[state] = terms.place((*key, state), rest, REST.text, moment)
    return shares


def _risks_from(terms: InputTerms, arm: Arm, state: str) -> dict[str, Term]:
    """The risk of each move out of a state. Mortality comes first, and the transitions share the survivors."""
    key = ("strategies", arm.name, "transitions", state)
    transitions = _shares(terms, arm.spec.transitions.get(state) or {}, key, "cycle") or {state: ONE}
    mortality = arm.spec.mortality.get(state)
    if mortality is None:
        return transitions

    key = ("strategies", arm.name, "mortality", state)
    if isinstance(mortality, dict):
        deaths = {target: terms.value(Entry(risk, (*key, target)), "cycle") for target, risk in mortality.items()}
    else:
        deaths = {terms.inputs.analysis.dead[0]: terms.value(Entry(mortality, key), "cycle")}
    dying = total(deaths.values())
    risks = {target: largest(1 - dying, 0) * risk for target, risk in transitions.items()}
    for target, death in deaths.items():
        risks[target] = risks.get(target, ZERO) + death / largest(dying, 1)

    columns = {}
    for target, risk in risks.items():
        title = terms.t("workbook.in_all", name=f"{state} → {target}")
        columns[target] = terms.strategy_sheets[arm.name].formulas("risks", title, risk, "risk", ZERO)
    return columns
