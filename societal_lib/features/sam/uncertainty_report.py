"""The returns of a social accounting matrix under uncertainty."""

from societal_lib.core.decision.probabilistic import Interval
from societal_lib.features.sam.accounts import Accounts
from societal_lib.features.sam.captions import caption, input_label, unit_of
from societal_lib.features.sam.inputs import formulas_of
from societal_lib.features.uncertainty.draws import drawn_parameters
from societal_lib.features.uncertainty.spread import Tornado, histogram, tornado_lead, with_interval
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language


def _labels(accounts: Accounts, t: Language) -> dict[str, str]:
    """A parameter without a label takes the name of the one input that it stands for."""
    formulas = formulas_of(accounts.analysis)
    labels = {}
    for name, parameter in accounts.analysis.parameters.items():
        used_in = [key for key, formula in formulas.items() if name in formula.names]
        if parameter.label:
            labels[name] = parameter.label
        elif len(used_in) == 1 and formulas[used_in[0]].text == name:
            labels[name] = input_label(used_in[0], t)
        else:
            labels[name] = name
    return labels


def one_way(accounts: Accounts, t: Language) -> list[Section]:
    """A tornado for each method whose return some parameter moves."""
    if not accounts.swings:
        return []
    blocks: list[ReportBlock] = []
    labels = _labels(accounts, t)
    for method, base in accounts.figures["roi"].items():
        name = t(f"sam.method.{method}").lower()
        tornado = Tornado(accounts.swings, method, base, t("sam.row.roi"), 3, labels)
        if tornado.bars:
            title = t("sam.spread.one_way", method=name)
            blocks += [tornado.figure(t, f"{title}."), tornado.table(t, title)]
    if not blocks:
        return []
    return [Section(t("one_way.title"), [Paragraph(tornado_lead(t, accounts.uncertain)), *blocks])]


def probabilistic(accounts: Accounts, t: Language) -> list[Section]:
    """The returns and the net positions across the draws."""
    if not accounts.draws:
        return []
    psa = accounts.figures["psa"]
    labels = _labels(accounts, t)
    drawn = [labels.get(name, name) for name in drawn_parameters(accounts.uncertain)]
    series = {t(f"sam.method.{method}"): returns for method, returns in accounts.draws.items()}
    blocks: list[ReportBlock] = [
        Paragraph(t("psa.lead", draws=psa["draws"], seed=psa["seed"], names=drawn)),
        _returns_table(accounts, t),
        histogram(t, series, t("sam.row.roi"), t("sam.spread.histogram")),
        _positions_table(accounts, t),
    ]
    return [Section(t("psa.title"), blocks)]


def _returns_table(accounts: Accounts, t: Language) -> ReportTable:
    rows = []
    for method, spread in accounts.figures["psa"]["roi"].items():
        base = t.number(accounts.figures["roi"][method], 3)
        pays = t.percent(spread["above_zero"], 1)
        rows.append(ReportRow([t(f"sam.method.{method}"), base, with_interval(t, spread, 3), pays]))
    header = ["", t("sam.spread.base"), t("sam.spread.mean"), t("sam.spread.pays")]
    return ReportTable(t("sam.spread.returns"), header, rows)


def _positions_table(accounts: Accounts, t: Language) -> ReportTable:
    size, unit = unit_of(accounts.largest_change, t)
    rows = []
    for agent, spread in accounts.figures["psa"]["net_position"].items():
        base = t.number(accounts.figures["net_position"][agent] / size, 2)
        in_unit = Interval(mean=spread["mean"] / size, low=spread["low"] / size, high=spread["high"] / size)
        rows.append(ReportRow([t(f"sam.agent.{agent}"), base, with_interval(t, in_unit, 2)]))
    return ReportTable(caption(t, "drawn", unit), ["", t("sam.spread.base"), t("sam.spread.mean")], rows)
