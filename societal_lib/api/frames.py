"""The DataFrames that the result of an analysis gives: totals, traces, years, draws and turning points."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from societal_lib.api.names import check_names
from societal_lib.engine.outcome import Outcome, add_streams
from societal_lib.features.uncertainty.draws_file import draw_columns
from societal_lib.features.uncertainty.turning import Turn, turning

if TYPE_CHECKING:
    import pandas as pd


class Frames:
    """The methods and properties of `Result` that give a DataFrame. Pandas is imported only when one is used."""

    _outcome: Outcome

    @property
    def table(self) -> pd.DataFrame:
        """All the totals in one long table.

        Returns
        -------
        DataFrame
            One total in each row. The columns `strategy`, `measure`, `component` and `state` say which total it is, and
            the columns `discounted` and `undiscounted` hold it.

        Examples
        --------
        >>> table = sl.run(sl.example("worked-example")).table
        >>> losses = table[table["measure"] == "productivity_cost"]
        >>> losses.groupby("strategy")["discounted"].sum().round().to_dict()
        {'Comparator': 8556242.0, 'Intervention': 6376791.0}
        """
        import pandas as pd

        rows = []
        for names, totals in self._outcome.totals.rows.items():
            discounted, undiscounted = totals[:, 0]
            rows.append((*names, discounted, undiscounted))
        return pd.DataFrame(rows, columns=["strategy", "measure", "component", "state", "discounted", "undiscounted"])

    def trace(self, strategy: str) -> pd.DataFrame:
        """Give the trace: the share of the cohort in each state at each cycle.

        Parameters
        ----------
        strategy : str
            The name of the strategy.

        Returns
        -------
        DataFrame
            Shares from 0 to 1, with a row for each cycle from cycle 0 and a column for each state. Subgroups are
            weighted by their size. The index holds the number of the cycle, and is named `point`.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> result.trace("Comparator").loc[1].round(2).to_dict()
        {'HS1': 0.8, 'HS2': 0.15, 'Death': 0.05}
        """
        import pandas as pd

        outcome = self._outcome
        check_names(outcome, "life_years", strategy)
        length = self._trace_length()
        shares = {state: np.zeros(length) for state in outcome.analysis.states}
        for group, run in outcome.runs:
            for state in shares:
                in_state = run.traces[strategy].share([state]).ravel()
                # A subgroup whose horizon is shorter stays as it ended.
                shares[state] += group.share * np.pad(in_state, (0, length - len(in_state)), "edge")
        return pd.DataFrame(shares).rename_axis("point")

    def _trace_length(self) -> int:
        return max(run.timeline.cycles for _, run in self._outcome.runs) + 1

    def by_point(self, measure: str, strategy: str, *, discounted: bool = True) -> pd.DataFrame:
        """Give what each cycle of the trace adds to a total.

        Parameters
        ----------
        measure : str
            One of the measures listed under `Result`, such as "qalys" or "productivity_cost".
        strategy : str
            The name of the strategy.
        discounted : bool
            Whether to discount at the rates of the analysis.

        Returns
        -------
        DataFrame
            Amounts in the unit of the measure, already multiplied by the weight of the counting rule. There is a row
            for each cycle from cycle 0, and a column for each pair of a component and a state.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> hours = result.by_point("productivity_hours", "Comparator")
        >>> print(hours.loc[0].sum().round(2))  # 20% of 1,890.60 hours
        378.12
        """
        import pandas as pd

        check_names(self._outcome, measure, strategy)
        length = self._trace_length()
        streams = self._outcome.streams(strategy, measure, discounted)
        by_column: dict[tuple[str, str], Any] = {}
        for (_, _, component, state), stream in streams.items():
            so_far = by_column.get((component, state), np.zeros(length))
            by_column[component, state] = add_streams([so_far, stream])
        columns = pd.MultiIndex.from_tuples(list(by_column), names=["component", "state"])
        return pd.DataFrame(by_column, index=range(length), columns=columns).rename_axis("point")

    def by_year(self, measure: str, *, component: str | None = None, discounted: bool = True) -> pd.DataFrame:
        """Give a measure in each year of the model, whatever the length of the cycle.

        Parameters
        ----------
        measure : str
            One of the measures listed under `Result`, such as "qalys" or "productivity_cost".
        component : str | None
            The one component to count, such as "premature_death". With None, all components count.
        discounted : bool
            Whether to discount at the rates of the analysis.

        Returns
        -------
        DataFrame
            Amounts in the unit of the measure, with a row for each year from year 1 and a column for each strategy.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example").replace(counting="start"))
        >>> years = result.by_year("life_years", discounted=False)
        >>> years["Comparator"].head(2).round(2).tolist()
        [1.0, 0.95]
        """
        import pandas as pd

        outcome = self._outcome
        check_names(outcome, measure, outcome.comparator, component)
        by_strategy = {name: outcome.by_year(measure, name, component, discounted) for name in outcome.strategies}
        frame = pd.DataFrame(by_strategy)
        return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="year"))

    @property
    def draws(self) -> pd.DataFrame:
        """The draws of the probabilistic analysis. They exist only if `run` was given `psa`.

        Returns
        -------
        DataFrame
            One draw in each row, numbered from 1. `draws["parameters"]` holds the values that were drawn. The name of a
            measure, as in `draws["cost"]`, gives each strategy's discounted total of that measure.

        Examples
        --------
        >>> result = sl.run(sl.example("darth-time-independent"), psa=100)
        >>> result.draws["cost"].shape
        (100, 4)
        """
        import pandas as pd

        frame = pd.DataFrame(draw_columns(self._outcome))
        return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="draw"))

    def turning_points(self, parameter: str, low: float | None = None, high: float | None = None) -> pd.DataFrame:
        """Find the values of a parameter at which another strategy becomes the best.

        Parameters
        ----------
        parameter : str
            The name of a parameter of the analysis.
        low : float | None
            The lowest value to try, in the unit of the parameter. Give both `low` and `high`, or neither. With neither,
            the range is the one under the key `turning_points` of the analysis, or else the parameter's own.
        high : float | None
            The highest value to try.

        Returns
        -------
        DataFrame
            A row for each turning point under each `perspective` and `threshold`. At the `value`, the best strategy
            changes from the one named in `below` to the one named in `above`. If the best strategy never changes, the
            value is NaN.

        Examples
        --------
        >>> result = sl.run(sl.example("darth-time-independent"))
        >>> turns = result.turning_points("c_b", low=0, high=50_000)
        >>> list(turns.columns)
        ['perspective', 'threshold', 'value', 'below', 'above']
        """
        import pandas as pd

        ends = {key: end for key, end in (("low", low), ("high", high)) if end is not None}
        checked = self._outcome.analysis.replace(turning_points={parameter: ends})  # as a file's entry would be
        rows = []
        for choice in turning(self._outcome, parameter, checked.turning_points[parameter]).choices:
            no_turn = Turn(math.nan, choice.best_at_low, choice.best_at_low)
            for turn in choice.turns or [no_turn]:
                rows.append((choice.perspective, choice.threshold or math.nan, turn.value, turn.below, turn.above))
        return pd.DataFrame(rows, columns=["perspective", "threshold", "value", "below", "above"])
