"""A strategy's inputs, state by state: the common entries, with the strategy's own in their place."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.cohort.trace import Move
from societal_lib.core.errors import InputError, Key, Message
from societal_lib.schema.access import check_states
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.base import formulas_in
from societal_lib.schema.blocks import Loss, Losses, Strategy
from societal_lib.schema.keys import entry_in
from societal_lib.schema.measures import CAREGIVER_QALYS, in_the_order_of_keys, measure_named

# The keys of the file that give amounts, each with its measure.
YEARLY = {measure.yearly_key: measure.name for measure in in_the_order_of_keys() if measure.yearly_key}
AT_START = {measure.start_key: measure.name for measure in in_the_order_of_keys() if measure.start_key}
ON_MOVES = {measure.move_key: measure.name for measure in in_the_order_of_keys() if measure.move_key}
KINDS_OF_HOURS = ("paid", "unpaid", "caregiver")
BEREAVEMENT = "bereavement"  # a key of the file, and a component of the caregivers' QALYs


@dataclass(frozen=True)
class Entry:
    """One input, and the way to where it was given."""

    formula: Formula
    key: Key


@dataclass(frozen=True)
class Caregiver:
    """Somebody who loses paid work by caring. Those of `caregivers` have no name."""

    name: str
    age: Entry
    male_share: Entry
    hours_per_year: Entry | None

    @property
    def key(self) -> Key:
        """The way to their block."""
        return ("productivity", "family", self.name) if self.name else ("productivity", "caregivers")

    @property
    def whose(self) -> str:
        """The key of their loss in `Arm.shares`."""
        return f"family.{self.name}" if self.name else "caregiver_paid"


@dataclass(frozen=True)
class Arm:
    """Amounts are keyed by (measure, component), and sub-states have taken their parents' entries."""

    name: str
    spec: Strategy
    utilities: dict[str, Entry]
    yearly: dict[tuple[str, str], dict[str, Entry]]
    on_moves: dict[tuple[str, str], dict[Move, Entry]]
    at_start: dict[tuple[str, str], Entry]
    shares: dict[str, dict[str, dict[str, Entry]]]  # paid or a caregiver's `whose`, then state, then kind
    caregivers: list[Caregiver]  # those who lose paid work under this strategy
    hours: dict[str, dict[str, Entry]]  # unpaid or caregiver, then state
    start_hours: dict[str, Entry]  # paid, unpaid or caregiver
    move_hours: dict[str, dict[Move, Entry]]  # the same, then move
    disability: dict[str, Entry]
    relative_mortality: dict[str, Entry]  # of every living state, or of none

    def has(self, measure: str) -> bool:
        """Whether any amount of this measure falls by the year, at the start or on a move. `utilities` are apart."""
        return any(name == measure for name, _ in (*self.yearly, *self.at_start, *self.on_moves))

    def inputs_of(self, measure: str) -> Iterator[tuple[str, Entry]]:
        """Each of those amounts, with its component."""
        for amount in dict.fromkeys((*self.yearly, *self.at_start, *self.on_moves)):
            name, component = amount
            if name != measure:
                continue
            if amount in self.at_start:
                yield component, self.at_start[amount]
            for entry in (*self.yearly.get(amount, {}).values(), *self.on_moves.get(amount, {}).values()):
                yield component, entry

    def has_hours(self, kind: str) -> bool:
        """Whether any hours of this kind are given, by the week or once."""
        return bool(self.hours.get(kind) or kind in self.start_hours or self.move_hours[kind])

    def entries(self) -> Iterator[tuple[str, Entry]]:
        """Every amount that belongs to a state, or to a move out of it, with that state."""
        for by_state in (self.utilities, self.disability, *self.yearly.values(), *self.hours.values()):
            yield from by_state.items()
        for by_move in (*self.on_moves.values(), *self.move_hours.values()):
            for (origin, _), entry in by_move.items():
                yield origin, entry
        for losses in self.shares.values():
            for state, kinds in losses.items():
                for entry in kinds.values():
                    yield state, entry


class ArmBuilder:
    """Gathers one strategy's inputs. A `path` is the way to a block, such as ("costs", "drug")."""

    def __init__(self, analysis: Analysis, name: str) -> None:
        self.analysis = analysis
        self.name = name
        self.strategy = analysis.strategies[name]

    def build(self) -> Arm:
        shares = self._shares()
        return Arm(
            name=self.name,
            spec=self.strategy,
            utilities=self._by_state("utilities"),
            yearly=self._yearly(),
            on_moves=self._on_moves(),
            at_start=self._at_start(),
            shares=shares,
            caregivers=[caregiver for caregiver in self._caregivers(shares) if shares[caregiver.whose]],
            start_hours=self._start_hours(),
            move_hours={kind: self._by_move("productivity", "transition_hours", kind) for kind in KINDS_OF_HOURS},
            hours={key: self._by_state("productivity", key) for key in ("unpaid", "caregiver")},
            disability=self._by_state("productivity", "disability"),
            relative_mortality=self._relative_mortality(),
        )

    def _yearly(self) -> dict[tuple[str, str], dict[str, Entry]]:
        yearly = {amount: self._by_state(*path) for amount, path in self._categories(YEARLY)}
        disutilities = self._by_state("caregiver_disutility")
        if disutilities:
            yearly[CAREGIVER_QALYS, ""] = disutilities
        return yearly

    def _on_moves(self) -> dict[tuple[str, str], dict[Move, Entry]]:
        """Bereavement is an amount on every move from life to death."""
        on_moves = {amount: self._by_move(*path) for amount, path in self._categories(ON_MOVES)}
        bereavement = self._single(BEREAVEMENT)
        if bereavement is None:
            return on_moves
        if (CAREGIVER_QALYS, BEREAVEMENT) in on_moves:
            raise InputError(Message("engine.family.bereavement_twice"), key=bereavement.key)
        dead = self.analysis.dead
        if not dead:
            raise InputError(Message("engine.family.nobody_dies"), key=bereavement.key)
        living = [state for state in self.analysis.states if state not in dead]
        on_moves[CAREGIVER_QALYS, BEREAVEMENT] = dict.fromkeys(product(living, dead), bereavement)
        return on_moves

    def _family(self) -> list[str]:
        names: list[str] = []
        for key, members in self._blocks("productivity", "family"):
            if "" in members:
                raise InputError(Message("engine.family.no_name"), key=key)
            names += members
        return list(dict.fromkeys(names))

    def _shares(self) -> dict[str, dict[str, dict[str, Entry]]]:
        shares = {key: self._lost_shares("productivity", key) for key in ("paid", "caregiver_paid")}
        for name in self._family():
            shares[f"family.{name}"] = self._lost_shares("productivity", "family", name, "paid")
        return shares

    def _caregivers(self, shares: Mapping[str, object]) -> Iterator[Caregiver]:
        common = self.analysis.productivity
        if shares["caregiver_paid"] and common and common.caregivers:
            yield self._caregiver("", "productivity", "caregivers")
        for name in self._family():
            yield self._caregiver(name, "productivity", "family", name)

    def _caregiver(self, name: str, *path: str) -> Caregiver:
        age = self._single(*path, "age")
        male_share = self._single(*path, "male_share")
        if age is None or male_share is None:
            key, _ = next(self._blocks(*path))
            code = "engine.family.no_age" if age is None else "engine.family.no_sex"
            raise InputError(Message(code, name=name), key=key)
        return Caregiver(name, age, male_share, self._single(*path, "hours_per_year"))

    def _start_hours(self) -> dict[str, Entry]:
        entries = {kind: self._single("productivity", "start_hours", kind) for kind in KINDS_OF_HOURS}
        return {kind: entry for kind, entry in entries.items() if entry is not None}

    def _single(self, *path: str) -> Entry | None:
        """An input that is one number: the strategy's own, or else the common one."""
        entries = [Entry(number, key) for key, number in self._blocks(*path)]
        return entries[-1] if entries else None

    def _blocks(self, *path: str) -> Iterator[tuple[Key, Any]]:
        """The common block at `path`, and then the strategy's own, each with its key. An empty one is left out."""
        common = entry_in(self.analysis, path)
        if common:
            yield path, common
        restated = entry_in(self.strategy, path)
        if restated:
            yield ("strategies", self.name, *path), restated

    def _categories(self, measures: Mapping[str, str]) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
        """Each (measure, category) that has amounts, with the path to them. `measures` goes by the file's keys."""
        for file_key, measure in measures.items():
            categories: list[str] = []
            for _, block in self._blocks(file_key):
                categories += block
            for category in dict.fromkeys(categories):
                yield (measure, category), (file_key, category)

    def _states_covered(self, block: Mapping[str, Any], key: Key) -> Iterator[tuple[str, str]]:
        """Each state that a block covers, with the name that covers it. A sub-state follows its parent, and so wins."""
        check_states(self.analysis, block, key)
        substates = self.analysis.substates
        for name in block:
            for state in substates.get(name, ()):
                yield state, name
        for name in block:
            if name not in substates:
                yield name, name

    def _living_states(self, *path: str) -> Iterator[tuple[str, Any, Key]]:
        """Each living state with its value and that value's key. A dead state may have nothing but 0."""
        for key, block in self._blocks(*path):
            for state, name in self._states_covered(block, key):
                if state not in self.analysis.dead:
                    yield state, block[name], (*key, name)
                elif any(amount.number != 0 for _, amount in formulas_in(block[name])):
                    raise InputError(_nothing_for_the_dead(path[0], state), key=(*key, name))

    def _by_state(self, *path: str) -> dict[str, Entry]:
        return {state: Entry(amount, key) for state, amount, key in self._living_states(*path)}

    def _lost_shares(self, *path: str) -> dict[str, dict[str, Entry]]:
        return {state: _by_kind(loss, key) for state, loss, key in self._living_states(*path)}

    def _by_move(self, *path: str) -> dict[Move, Entry]:
        entries = {}
        for key, block in self._blocks(*path):
            for origin, row in self._states_covered(block, key):
                if origin in self.analysis.dead:
                    raise InputError(Message("engine.dead.move", state=origin), key=(*key, row))
                for target, column in self._states_covered(block[row], (*key, row)):
                    entries[origin, target] = Entry(block[row][column], (*key, row, column))
        return entries

    def _relative_mortality(self) -> dict[str, Entry]:
        stated = self.strategy.relative_mortality
        if not stated:
            return {}
        key = ("strategies", self.name, "relative_mortality")
        entries = {}
        for state, name in self._states_covered(stated, key):
            if state in self.analysis.dead:
                raise InputError(Message("engine.dead.remove_ratio", state=state), key=(*key, name))
            entries[state] = Entry(stated[name], (*key, name))
        for state in self.analysis.states:
            if state not in entries and state not in self.analysis.dead:
                raise InputError(Message("engine.no_ratio", strategy=self.name, state=state), key=key)
        if all(entry.formula.number == 0 for entry in entries.values()):
            raise InputError(Message("engine.ratios_zero", strategy=self.name), key=key)
        return entries

    def _at_start(self) -> dict[tuple[str, str], Entry]:
        entries = {}
        for file_key, measure in AT_START.items():
            for key, block in self._blocks(file_key):
                for category, amount in block.items():
                    entries[measure, category] = Entry(amount, (*key, category))
        return entries


def losses_given(analysis: Analysis) -> list[Losses]:
    """The common block of productivity, and the strategies' own."""
    blocks = [analysis.productivity, *(strategy.productivity for strategy in analysis.strategies.values())]
    return [block for block in blocks if block is not None]


def _by_kind(loss: Loss | Formula, key: Key) -> dict[str, Entry]:
    """The shares of paid work lost, by kind. A bare share is a permanent loss."""
    if isinstance(loss, Formula):
        return {"permanent": Entry(loss, key)}
    return {kind: Entry(share, (*key, kind)) for kind, share in loss if share is not None}


def _nothing_for_the_dead(file_key: str, state: str) -> Message:
    if file_key == "productivity":
        return Message("engine.dead.remove_loss", state=state)
    if file_key == "utilities":
        return Message("engine.dead.utility", state=state)
    if file_key == "caregiver_disutility":
        return Message("engine.family.dead_disutility", state=state)
    if file_key in ("costs", "events"):
        return Message("engine.dead.amount", state=state)
    return Message("engine.family.dead_amount", state=state, key=measure_named(YEARLY[file_key]).move_key)
