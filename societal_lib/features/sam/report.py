"""The report of a social accounting matrix: who ends up ahead, the income methods, the matrix and the inputs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from societal_lib.features.sam.accounts import Accounts
from societal_lib.features.sam.base_case import ahead_and_behind, margins, position_columns
from societal_lib.features.sam.captions import caption, input_label, signed, unit_of
from societal_lib.features.sam.income import METHODS
from societal_lib.features.sam.inputs import is_share
from societal_lib.features.sam.matrix import AGENTS, AMONG_SIX, PAYMENT_ON, ROUTES, SIDES
from societal_lib.features.sam.uncertainty_report import one_way, probabilistic
from societal_lib.output.document import Figure, Paragraph, Report, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language


def positions(accounts: Accounts, t: Language) -> list[Section]:
    """The answer first: each agent's net position, and the figure."""
    figures = accounts.figures
    net = figures["net_position"]
    ahead, behind = ahead_and_behind(net)
    outcome = t("sam.outcome", ahead=_with_amounts(ahead, net, t), behind=_with_amounts(behind, net, t))
    opening = t(
        "sam.opening",
        cost=figures["programme_cost"],
        events=-figures["events"]["difference"],
        care=-figures["care"]["difference"],
    )
    blocks: list[ReportBlock] = [Paragraph(f"{opening} {outcome}")]
    if figures["programme_cost"]:
        returns = []
        for method, roi in figures["roi"].items():
            name = t(f"sam.method.{method}").lower()
            returns.append(f"{name} {t.number(roi, 3)}")
        blocks.append(Paragraph(t("sam.returns", returns="; ".join(returns))))
    blocks += [
        _positions_table(figures, t),
        Paragraph(t("sam.no_welfare")),
        Figure(t("sam.figure.caption"), f"{t('sam.figure.alt')} {outcome}", partial(_draw_positions, figures, t)),
    ]
    return [Section(t("sam.title.positions"), blocks)]


def _with_amounts(agents: list[str], net: Mapping[str, float], t: Language) -> list[str]:
    """The agents as a sentence lists them, each with what it gains or loses."""
    phrases = []
    for agent in agents:
        name = t(f"sam.in_text.{agent}")
        phrases.append(f"{name} ({t.big(abs(net[agent]))})")
    return phrases or [t("sam.nobody")]


def _positions_table(figures: Mapping[str, Any], t: Language) -> ReportTable:
    columns = position_columns(figures)
    rows = []
    for agent in AGENTS:
        cells = [t(f"sam.agent.{agent}")]
        for column in columns:
            cells.append(signed(t, column[agent]) if agent in column else DASH)
        rows.append(ReportRow(cells))
    totals = [t.number(column["total"]) for column in columns]
    rows.append(ReportRow([t("sam.total"), *totals], "total"))
    header = ["", t("sam.among_six"), t("sam.with_rest"), t("sam.net_position")]
    return ReportTable(caption(t, "positions"), header, rows, t("sam.note.positions"))


def _draw_positions(figures: Mapping[str, Any], t: Language) -> Any:
    from societal_lib.features.sam.figure import who_gains

    return who_gains(figures["flows"]["difference"], figures["net_position"], t)


def income(accounts: Accounts, t: Language) -> list[Section]:
    """The three conventional methods, side by side."""
    figures = accounts.figures

    def by_method(key: str, digits: int = 0) -> list[str]:
        return [t(f"sam.row.{key}"), *(t.number(figures["income"][method][key], digits) for method in METHODS)]

    def same_for_all(key: str, amount: float, digits: int = 0) -> list[str]:
        return [t(f"sam.row.{key}"), *(t.number(amount, digits) for _ in METHODS)]

    returns = [t.number(figures["roi"][method], 3) for method in METHODS]
    rows = [
        ReportRow(same_for_all("care_per_event", figures["care"]["per_event"], 2)),
        ReportRow(by_method("per_event", 2)),
        ReportRow(by_method("without")),
        ReportRow(by_method("with")),
        ReportRow(by_method("savings")),
        ReportRow(same_for_all("care_savings", -figures["care"]["difference"])),
        ReportRow(by_method("total_savings")),
        ReportRow(same_for_all("programme_cost", figures["programme_cost"])),
        ReportRow(by_method("net_savings"), "total"),
        ReportRow([t("sam.row.roi"), *returns], "total"),
    ]
    header = ["", *(t(f"sam.method.{method}") for method in METHODS)]
    return [Section(t("sam.title.income"), [ReportTable(caption(t, "income"), header, rows, t("sam.note.income"))])]


def summary(accounts: Accounts, t: Language) -> list[Section]:
    """The paper's own sum of the changes, and its return."""
    figures = accounts.figures
    changes = figures["flows"]["difference"]
    totals = figures["summary"]
    rows = []
    for name in AMONG_SIX:
        route = " → ".join(t(f"sam.agent.{agent}") for agent in ROUTES[name])
        rows.append(ReportRow([t(f"sam.flow.{name}"), route, signed(t, changes[name])]))
    rows += [
        ReportRow([t("sam.row.turnover"), "", t.number(totals["turnover"])], "total"),
        ReportRow([t("sam.row.programme_cost"), "", t.number(figures["programme_cost"])]),
        ReportRow([t("sam.row.net_savings"), "", t.number(totals["net_savings"])], "total"),
        ReportRow([t("sam.row.roi"), "", t.number(figures["roi"]["sam"], 3)], "total"),
    ]
    header = [t("sam.payment"), t("sam.route"), t("sam.side.difference")]
    note = t("sam.note.summary", roi=totals["roi_care_as_gain"])
    return [Section(t("sam.title.summary"), [ReportTable(caption(t, "summary"), header, rows, note, text_columns=2)])]


def matrices(accounts: Accounts, t: Language) -> list[Section]:
    """Without the programme, with it, and the difference, all in the unit that suits the difference."""
    blocks: list[ReportBlock] = [Paragraph(t("sam.note.matrix"))]
    blocks += [_matrix_table(accounts, side, t) for side in SIDES]
    if not accounts.figures["flows"]["with"]["insurance_fee"]:
        blocks.append(Paragraph(t("sam.note.no_fee"), "note"))
    return [Section(t("sam.title.matrix"), blocks)]


def _matrix_table(accounts: Accounts, side: str, t: Language) -> ReportTable:
    square = accounts.figures["matrix"][side]
    totals = margins(square)
    size, unit = unit_of(accounts.largest_change, t)
    digits = 2 if side == "difference" else 1

    def in_unit(amount: float) -> str:
        return t.number(amount / size, digits)

    rows = []
    for receiver in AGENTS:
        cells = [t(f"sam.short.{receiver}")]
        for payer in AGENTS:
            cells.append(in_unit(square[receiver][payer]) if (payer, receiver) in PAYMENT_ON else "")
        rows.append(ReportRow([*cells, in_unit(totals.received[receiver])]))
    rows.append(ReportRow([t("sam.paid"), *map(in_unit, totals.paid.values()), in_unit(totals.total)], "total"))
    header = [t("sam.corner"), *(t(f"sam.short.{agent}") for agent in AGENTS), t("sam.received")]
    return ReportTable(caption(t, side, unit), header, rows)


def inputs(accounts: Accounts, t: Language) -> list[Section]:
    """Every input at its base value, and what one event takes from each payment."""
    rows = []
    for key, value in accounts.inputs.items():
        shown = t.percent(value) if is_share(key) else t.number(value, None)
        rows.append(ReportRow([input_label(key, t), shown]))
    losses = []
    for payment, loss in accounts.figures["lost_per_event"].items():
        losses.append(ReportRow([t(f"sam.flow.{payment}"), t.number(loss, 2)]))
    blocks = [
        ReportTable(t("sam.caption.inputs"), ["", t("sam.value")], rows),
        ReportTable(caption(t, "lost"), [t("sam.payment"), t("sam.fall")], losses),
    ]
    return [Section(t("sam.title.inputs"), blocks, detail=True)]


PARTS: dict[str, Callable[[Accounts, Language], list[Section]]] = {
    "positions": positions,
    "income": income,
    "matrix": matrices,
    "summary": summary,
    "one_way": one_way,
    "psa": probabilistic,
    "inputs": inputs,
}


def report(accounts: Accounts, t: Language, detail: bool) -> Report:
    """Every section that has its inputs."""
    analysis = accounts.analysis
    sections: list[Section] = []
    for part in PARTS.values():
        sections += [section for section in part(accounts, t) if detail or not section.detail]
    facts = [
        t("sam.subtitle"),
        t("sam.currency", code=analysis.currency) if analysis.currency else t("sam.no_currency"),
        t("model.prices", year=analysis.price_year) if analysis.price_year else t("model.no_prices"),
    ]
    return Report(analysis.title or t("sam.untitled"), t, sections, " · ".join(facts))
