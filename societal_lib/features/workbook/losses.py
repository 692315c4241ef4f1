"""Columns of productivity loss, in hours, years and money, by human capital or by friction cost."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from societal_lib.core.cohort.expressions import formula
from societal_lib.core.errors import Key
from societal_lib.core.productivity.friction import years_per_vacancy
from societal_lib.core.productivity.human_capital import cost_of_hours, excess_deaths, hours_from_weekly, loss_by_kind
from societal_lib.engine.arms import Caregiver, Entry
from societal_lib.features.dossier.labels import label
from societal_lib.features.workbook.input_terms import InputTerms
from societal_lib.features.workbook.strategy_sheet import StrategySheet
from societal_lib.features.workbook.work import WorkColumns, hour_value, work_like_caregiver, work_like_patients
from societal_lib.output.spreadsheet.terms import ONE, ZERO, Term, largest, ratio, test, total, when

LossPart = tuple[str, str]  # the component and the state of a column of loss
Addends = dict[LossPart, list[Term]]
_DEATH = ("premature_death", "")
_CAREGIVERS = ("caregiver_paid", "")


class LossColumns:
    """Adds the loss to each strategy of a subgroup. `whose` is "paid" for patients, or else a caregiver's key."""

    def __init__(self, terms: InputTerms) -> None:
        self.terms = terms
        self.times = terms.times
        self.inputs = terms.inputs
        self.t = terms.t
        self.is_friction = terms.inputs.method == "fca"
        self._caregivers: dict[Caregiver, WorkColumns] = {}

    @cached_property
    def _patients(self) -> WorkColumns:
        return work_like_patients(self.terms)

    def _work_of(self, caregiver: Caregiver) -> WorkColumns:
        if caregiver not in self._caregivers:
            self._caregivers[caregiver] = work_like_caregiver(self.terms, caregiver)
        return self._caregivers[caregiver]

    def add_to(self, strategy: StrategySheet) -> None:
        """A strategy's three bands of loss, and each cycle's total."""
        sheet = strategy.sheet
        costs = (
            self._add_paid_work(strategy) + self._add_caregivers_work(strategy) + self._add_hours_without_pay(strategy)
        )
        together = sheet.formulas("productivity_cost", self.t("loss.total"), sheet.total(costs), "two")
        discount = self.terms.discount_factors["costs"]
        strategy.loss = sheet.add_totals(together, discount)
        sheet.formulas("productivity_cost", self.t("workbook.column.discounted"), together * discount, "two")

    def _add_paid_work(self, strategy: StrategySheet) -> list[Term]:
        """The paid work that illness and early death cost. It returns the columns in money."""
        value = hour_value(self.terms)
        yearly, opened, permanent = self._paid_work(strategy, "paid")
        if self.is_friction:
            opened[_DEATH].append(-self.times.ordinary_deaths)
        else:
            yearly[_DEATH] = [self._excess_deaths(strategy)]
        work = self._patients
        missed: Addends = defaultdict(list)
        for state, hours in _one_off_hours(strategy, "paid"):
            missed["illness", state].append(hours * (1 - permanent[state]) * self._share_that_misses_work())

        costs = []
        for part in yearly | opened:
            vacant_years, hiring = self._replacement(strategy, part, opened[part], work)
            hours = (strategy.counted(yearly[part]) + vacant_years) * work.hours + strategy.counted([], missed[part])
            costs.append(_add_in_three_units(strategy, part, hours, work.hours, value, hiring))
        return costs

    def _share_that_misses_work(self) -> Term:
        """The share of a one-off absence that counts: that of people in work, and under friction cost less."""
        work = self._patients
        employed = work.employed
        if self.inputs.reference.paid_hours is None:  # the stated hours are then taken to be everybody's
            employed = when(test(work.hours, ">", 0), 1, 0)
        return employed * self._friction("elasticity") if self.is_friction else employed

    def _excess_deaths(self, strategy: StrategySheet) -> Term:
        dead = strategy.sheet.total([strategy.people[state] for state in self.inputs.analysis.dead])
        return excess_deaths(dead, self.times.dead_in_population)

    def _add_caregivers_work(self, strategy: StrategySheet) -> list[Term]:
        """The paid work that all caregivers lose while they live. It returns the column in money, if there is one."""
        if not strategy.arm.caregivers:
            return []
        sheet = strategy.sheet
        hours, years, hiring = [], [], []
        for caregiver in strategy.arm.caregivers:
            work = self._work_of(caregiver)
            yearly, opened, _ = self._paid_work(strategy, caregiver.whose)
            vacant_years, replacing = self._replacement(strategy, _CAREGIVERS, opened[_CAREGIVERS], work)
            lost = (strategy.counted(yearly[_CAREGIVERS]) + vacant_years) * work.hours * work.alive
            lost = sheet.formulas("caregiver_hours", caregiver.name or self.t("workbook.caregivers"), lost, "two")
            hours.append(lost)
            years.append(ratio(lost, work.hours))
            hiring.append(replacing * work.alive)
        all_hours = strategy.add_amounts(("productivity_hours", *_CAREGIVERS), sheet.total(hours))
        strategy.add_amounts(("productivity_years", *_CAREGIVERS), sheet.total(years))
        cost = cost_of_hours(all_hours, hour_value(self.terms)) + sheet.total(hiring)
        return [strategy.add_amounts(("productivity_cost", *_CAREGIVERS), cost)]

    def _add_hours_without_pay(self, strategy: StrategySheet) -> list[Term]:
        """Unpaid work, lost to illness or to death, and informal care. It returns the columns in money."""
        costs = []
        for kind, by_state in strategy.arm.hours.items():
            if not strategy.arm.has_hours(kind):
                continue
            weekly = [strategy.people[state] * strategy.value_in(state, entry) for state, entry in by_state.items()]
            once = [hours for _, hours in _one_off_hours(strategy, kind)]
            hours = hours_from_weekly(strategy.counted(weekly)) + strategy.counted([], once)
            costs.append(self._add_valued(strategy, kind, kind, hours))
        stated = self.inputs.productivity.unpaid_in_population
        if stated is not None:
            in_population = self.terms.value(Entry(stated, ("productivity", "unpaid_in_population")))
            hours = hours_from_weekly(strategy.counted([self._excess_deaths(strategy) * in_population]))
            costs.append(self._add_valued(strategy, "unpaid_premature_death", "unpaid", hours))
        return costs

    def _add_valued(self, strategy: StrategySheet, component: str, kind: str, hours: Term) -> Term:
        if self.is_friction and kind == "unpaid":  # friction cost counts none
            hours = ZERO
        value = hour_value(self.terms, f"{kind}_hour_value")
        return _add_in_three_units(strategy, (component, ""), hours, self._patients.full_year, value, ZERO)

    def _paid_work(self, strategy: StrategySheet, whose: str) -> tuple[Addends, Addends, dict[str, Term]]:
        """The shares of paid work that are lost a year, the vacancies that open, and each state's permanent loss."""
        yearly: Addends = defaultdict(list)
        permanent = dict.fromkeys(self.inputs.analysis.dead, ONE if whose == "paid" else ZERO)
        for state in self.inputs.living:
            permanent[state], share = self._shares_lost(strategy, whose, state)
            yearly[self._part(whose, state)].append(strategy.people[state] * share)
        opened = self._vacancies(strategy, whose, permanent) if self.is_friction else defaultdict(list)
        return yearly, opened, permanent

    def _shares_lost(self, strategy: StrategySheet, whose: str, state: str) -> tuple[Term, Term]:
        """A state's permanent loss, and the share of work that the method counts as lost in it every year."""
        entries = strategy.arm.shares[whose].get(state, {})
        kinds = {kind: strategy.value_in(state, _unsigned(entry)) for kind, entry in entries.items()}
        if whose == "paid" and not kinds:  # so that an assessor has a cell to try a loss in
            key = ("strategies", strategy.arm.name, "productivity", whose, state)
            kinds["permanent"] = self.terms.cell(key, ZERO)
        permanent = kinds.get("permanent", ZERO)
        lost = loss_by_kind(permanent, kinds.get("absent", ZERO), kinds.get("impaired", ZERO))
        if self.is_friction:  # permanent loss counts through the vacancies that it opens
            share = lost["absent"] * self._friction("elasticity") + lost["impaired"]
        else:
            share = total(lost.values())
        if len(kinds) > 1:
            share = strategy.sheet.formulas("shares", label(_key_of_loss(whose, state), self.t), share, "share")
        return permanent, share

    def _vacancies(self, strategy: StrategySheet, whose: str, permanent: dict[str, Term]) -> Addends:
        """Permanent loss at the start, and flow(i → j) × max(0, permanent(j) − permanent(i))."""
        cycle = self.times.cycle
        opened: Addends = defaultdict(list)
        if self.inputs.productivity.friction.at_start:
            for state, people in strategy.people.items():
                if permanent[state].text != "0":
                    opened[self._part(whose, state)].append(when(test(cycle, "=", 0), people * permanent[state], 0))
        for origin, target in strategy.moves:
            before = permanent[origin].before()
            after = permanent[target]
            if after.text not in (before.text, "0"):
                vacancies = strategy.flow((origin, target)) * largest(after - before, 0)
                opened[self._part(whose, target)].append(when(test(cycle, ">", 0), vacancies, 0))
        return opened

    def _replacement(
        self, strategy: StrategySheet, part: LossPart, opened: list[Term], work: WorkColumns
    ) -> tuple[Term, Term]:
        """The working years that are lost while vacancies stay open, and the cost of hiring."""
        if not opened:
            return ZERO, ZERO
        component, state = part
        title = state or self.t(f"workbook.part.{component}")
        vacancies = strategy.sheet.formulas("vacancies", title, strategy.sheet.total(opened), "risk")
        chain = self._friction("chain")
        years = vacancies * years_per_vacancy(self._friction("days"), self._friction("elasticity"), chain)
        if self.inputs.reference.paid_hours is None:  # the share in work is then unknown, and a hiring cost is refused
            return years, ZERO
        return years, vacancies * work.employed * self._friction("hiring_cost") * chain

    def _friction(self, name: str) -> Term:
        """The cell of one of the inputs of friction cost."""
        guideline = self.inputs.guideline
        stated = getattr(self.inputs.productivity.friction, name)
        defaults = {"days": guideline.friction_days, "elasticity": guideline.elasticity}  # the schema has the others
        return self.terms.fixed(stated or defaults[name] or 0.0, "productivity", "friction", name)

    def _part(self, whose: str, state: str) -> LossPart:
        """The column that a loss in a state belongs to."""
        if whose != "paid":
            return _CAREGIVERS
        if state in self.inputs.analysis.dead:
            return _DEATH
        return "illness", state


def _key_of_loss(whose: str, state: str) -> Key:
    block, _, name = whose.partition(".")
    return ("productivity", block, name, "paid", state) if name else ("productivity", block, state)


def _one_off_hours(strategy: StrategySheet, kind: str) -> Iterator[tuple[str, Term]]:
    """The hours that fall at the start or on a move, per patient who started, each with the state of arrival."""
    arm = strategy.arm
    if kind in arm.start_hours:
        hours = strategy.value_at_start(arm.start_hours[kind])
        for state in strategy.inputs.living:
            yield state, when(test(strategy.times.cycle, "=", 0), strategy.people[state] * hours, 0)
    for move, entry in arm.move_hours[kind].items():
        if move in strategy.moves:
            _, target = move
            yield target, strategy.flow(move) * strategy.value_on(move, entry)


def _add_in_three_units(
    strategy: StrategySheet, part: LossPart, hours: Term, hours_a_year: Term, value: Term, hiring: Term
) -> Term:
    """A loss in hours, in years and in money. It returns the column in money."""
    hours = strategy.add_amounts(("productivity_hours", *part), hours)
    strategy.add_amounts(("productivity_years", *part), ratio(hours, hours_a_year))
    return strategy.add_amounts(("productivity_cost", *part), cost_of_hours(hours, value) + hiring)


def _unsigned(entry: Entry) -> Entry:
    """The guideline prints a loss with a minus sign."""
    number = entry.formula.number
    if number is not None and number < 0:
        return replace(entry, formula=formula(-number))
    return entry
