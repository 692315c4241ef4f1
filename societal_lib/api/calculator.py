"""What the book's calculator needs of the library. The book's build uses this face, and nothing behind it."""

from dataclasses import dataclass
from typing import Any

from societal_lib.api.running import example
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.about import prices
from societal_lib.features.base_case.productivity_report import interpretation, loss_table
from societal_lib.output.html import fragment
from societal_lib.output.language import Language, catalogue
from societal_lib.schema.analysis import Analysis

Stream = tuple[float, ...]  # what is lost in each cycle
_EXAMPLES = {"cs": "reseny-priklad", "en": "worked-example"}
_UNITS = ("years", "cost", "society")  # of the guideline's three tables
_WORDS = ("number.", "loss.says.", "loss.part.", "loss.name.", "loss.caption.", "loss.patients_", "model.no_prices")


@dataclass(frozen=True)
class FullLoss:
    """The undiscounted losses of a cohort that loses all its work in the living states.

    `years` and `hours` hold, for each strategy, a stream for each living state and then one for premature death.
    `warnings` holds each warning's text, with the number of years after which it applies.
    """

    years: list[list[Stream]]
    hours: list[list[Stream]]
    warnings: list[tuple[float, str]]


class WorkedExample:
    """The guideline's worked example in one language: its inputs, its results, and its losses from other ages."""

    def __init__(self, language: str) -> None:
        self.t = Language(language)
        self._analysis: Analysis = example(_EXAMPLES[language])
        self._outcome = Outcome(self._analysis)
        self.states = self._outcome.states
        self.strategies = [*self._outcome.interventions, self._outcome.comparator]

        written: Any = self._analysis  # the example gives all of these, and as plain numbers
        self.age = float(written.cohort.age.number)
        self.paid_loss = {state: float(written.productivity.paid[state].number) for state in self.states}
        self.hour_value = float(written.productivity.hour_value.number)
        self.population = float(written.epidemiology.population.number)
        self.prevalence = (self._outcome.patients or 0) / self.population
        self.discount_rate = self._outcome.rates[0]
        self.horizon = self._outcome.horizon

    def tables(self) -> str:
        """The guideline's tables, as HTML."""
        return fragment([loss_table(self._outcome, self.t, unit) for unit in _UNITS], self.t)

    def interpretation(self) -> str:
        """The sentences that say what the tables mean."""
        return interpretation(self._outcome, self.t, self.strategies[0])

    def benefits(self) -> dict[str, float]:
        """The loss that the intervention prevents, in the unit of each table."""
        return {unit: -self._outcome.increment(f"productivity_{unit}", self.strategies[0]) for unit in _UNITS}

    def words(self) -> dict[str, str]:
        """The entries of the catalogue from which a script can word the same tables and sentences."""
        entries = {key: text for key, text in catalogue(self.t.code).items() if key.startswith(_WORDS)}
        return entries | {"unit": self.t.unit, "prices": prices(self._outcome, self.t)}

    def full_loss(self, age: int, horizon: int, employment_by_age: bool) -> FullLoss:
        """The losses from a starting age over `horizon` years, with the example's hours or with those of each age."""
        productivity: dict[str, Any] = {"paid": dict.fromkeys(self.states, 1)}
        if employment_by_age:
            productivity["hours_per_year"] = None
        analysis = self._analysis.replace(cohort={"age": age}, horizon=f"{horizon} years", productivity=productivity)
        outcome = Outcome(analysis)
        return FullLoss(
            years=[self._streams(outcome, "productivity_years", strategy) for strategy in self.strategies],
            hours=[self._streams(outcome, "productivity_hours", strategy) for strategy in self.strategies],
            warnings=[(note.values["age"] - age, self.t.note(note)) for note in outcome.notes],
        )

    def _streams(self, outcome: Outcome, measure: str, strategy: str) -> list[Stream]:
        by_row = outcome.streams(strategy, measure, discounted=False)
        by_state = {state: tuple(stream.tolist()) for (_, _, _, state), stream in by_row.items()}
        return [by_state[state] for state in (*self.states, "")]  # premature death has no state
