"""The same analysis under each way of valuing productivity."""

from societal_lib.core.errors import InputError
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.keys import entry_in


@computed_once
def by_method(outcome: Outcome) -> dict[str, Outcome | InputError]:
    """The outcome under human capital and under friction cost, or the reason why a method cannot run."""
    outcomes: dict[str, Outcome | InputError] = {}
    for method in ("hca", "fca"):
        if method == outcome.inputs.method:
            outcomes[method] = outcome
            continue
        try:
            outcomes[method] = Outcome(_with_method(outcome.analysis, method))
        except InputError as error:
            outcomes[method] = error
    return outcomes


def _with_method(analysis: Analysis, method: str) -> Analysis:
    """The method is changed in the subgroups that restate it, too."""
    change = {"productivity": {"method": method}}
    restating = [name for name, keys in analysis.subgroups.items() if entry_in(keys, ("productivity", "method"))]
    if restating:
        return analysis.replace(**change, subgroups=dict.fromkeys(restating, change))
    return analysis.replace(**change)
