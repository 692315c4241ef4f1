"""The sections on drugs' prices, threshold prices, and the health benefit price benchmark."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.labels import perspective_label
from societal_lib.features.icer.layout import section_of
from societal_lib.features.icer.price.benchmark import PriceBenchmark, benchmarks
from societal_lib.features.icer.price.drugs import drug_of, priced_strategies, prices_in_model, value_of
from societal_lib.features.icer.price.tables import explanations, price_cell, price_table, price_words
from societal_lib.features.icer.price.thresholds import prices_by_subgroup, prices_by_view
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language


def drug_prices(outcome: Outcome, t: Language) -> list[Section]:
    rows = []
    for name, drug in prices_in_model(outcome).items():
        prices = [price_cell(t, price) for price in (drug.list, drug.price, drug.markup)]
        rows.append(ReportRow([name, t(f"price.rule.{drug.rule}"), *prices]))
    if not rows:
        return []
    header = [t(f"price.column.{column}") for column in ("drug", "rule", "list", "price", "markup")]
    table = ReportTable(t("price.caption.drugs", unit=t.unit), header, rows, text_columns=2)
    return [Section(t("price.drugs"), [table])]


def threshold_prices(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy, parameter in priced_strategies(outcome).items():
        lead = "price.lead_placeholder" if drug_of(outcome, strategy).placeholder else "price.lead"
        price = price_words(t, value_of(outcome.inputs, parameter))
        blocks.append(Paragraph(t(lead, name=strategy, other=outcome.comparator, parameter=parameter, price=price)))

        cases = {perspective_label(t, view): prices for view, prices in prices_by_view(outcome).items()}
        for subgroup, prices in prices_by_subgroup(outcome).items():
            cases[t("price.subgroup", name=subgroup)] = prices
        caption = t("price.caption.thresholds", name=strategy, unit=t.unit)
        blocks.append(price_table(outcome, t, strategy, caption, cases))
        blocks += explanations(outcome, t, strategy, cases.values())
    return section_of(t("price.thresholds"), blocks)


def price_benchmark(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy in priced_strategies(outcome):
        rows = []
        for view, benchmark in benchmarks(outcome, strategy).items():
            blocks.append(Paragraph(_benchmark_words(t, strategy, view, benchmark)))
            rows.append(ReportRow([perspective_label(t, view)], "total"))
            rows += _benchmark_rows(t, benchmark)
        if rows:
            header = ["", t("price.column.threshold_price"), t("price.column.discount")]
            blocks.append(ReportTable(t("price.caption.benchmark", name=strategy, unit=t.unit), header, rows))
    return section_of(t("price.benchmark"), blocks)


def _benchmark_words(t: Language, strategy: str, view: str, benchmark: PriceBenchmark) -> str:
    price_range = t(
        "price.range" if benchmark.low else "price.up_to",
        name=strategy,
        view=t(f"price.view.{view}"),
        low=price_words(t, benchmark.low),
        high=price_words(t, benchmark.high),
    )
    if benchmark.basis is None:
        return f"{price_range} {t('price.no_discount')}"
    if benchmark.least_discount is None:
        return price_range
    discount = t(
        f"price.discount.{benchmark.discount_needed}",
        reference=t(f"price.basis.{benchmark.basis}", price=price_words(t, benchmark.reference)),
        least=benchmark.least_discount,
        most=benchmark.most_discount,
    )
    return f"{price_range} {discount}"


def _benchmark_rows(t: Language, benchmark: PriceBenchmark) -> list[ReportRow]:
    rows = []
    for goal, price in benchmark.prices.items():
        label = t("price.at", threshold=goal.threshold, per=t(f"price.per.{goal.effect}"))
        rows.append(ReportRow([label, price_cell(t, price), t.percent(benchmark.discount(price), 1)], "sub"))
    return rows
