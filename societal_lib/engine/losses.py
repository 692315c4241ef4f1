"""Productivity loss as amounts on a trace, in hours, years and money, by human capital or by friction cost."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.expressions import formula
from societal_lib.core.cohort.trace import Trace
from societal_lib.core.errors import InputError, Message, Note
from societal_lib.core.productivity.friction import ordinary_deaths, vacancies, vacancy_hours, years_per_vacancy
from societal_lib.core.productivity.human_capital import (
    cost_of_hours,
    excess_deaths,
    hours_from_weekly,
    illness_hours,
    loss_by_kind,
    premature_death_hours,
)
from societal_lib.engine.arms import Arm, Caregiver, Entry
from societal_lib.engine.context import Context
from societal_lib.engine.flows import require_flows
from societal_lib.engine.limits import AT_LEAST_ONE, POSITIVE, SHARE, WEEKLY_HOURS
from societal_lib.engine.one_off_hours import one_off_hours
from societal_lib.engine.work import PaidWork, as_divisor, hour_value, over_time, work_of_caregiver, work_of_patients
from societal_lib.schema.measures import KINDS_OF_LOSS

ZERO = np.zeros((1, 1, 1))
ONE = np.ones((1, 1, 1))


@dataclass(frozen=True, eq=False)
class FrictionValues:
    """The settings of the friction cost approach, in each draw."""

    days: Array
    elasticity: Array
    chain: Array
    hiring_cost: Array


def _friction_values(context: Context) -> FrictionValues:
    """The analysis's own settings, and the guideline's where it has none."""
    stated = context.inputs.productivity.friction
    guideline = context.inputs.guideline
    key = ("productivity", "friction")
    if stated.days is None and guideline.friction_days is None:
        raise InputError(Message("engine.no_friction_period", guideline=guideline.name), key=key)
    return FrictionValues(
        days=context.fixed(stated.days or formula(guideline.friction_days), (*key, "days"), POSITIVE),
        elasticity=context.fixed(stated.elasticity or formula(guideline.elasticity), (*key, "elasticity"), SHARE),
        chain=context.fixed(stated.chain, (*key, "chain"), AT_LEAST_ONE),
        hiring_cost=context.fixed(stated.hiring_cost, (*key, "hiring_cost"), POSITIVE),
    )


class ProductivityLoss:
    """Turns each strategy's trace into amounts of productivity. `friction` is None under human capital.

    With `until_age`, the statistics' paid work stops at that age, which shows how much of the loss comes later.
    """

    def __init__(self, context: Context, until_age: float | None = None) -> None:
        self.context = context
        self.until_age = until_age
        self.patients = self._counted(work_of_patients(context))
        self._caregivers: dict[Caregiver, PaidWork] = {}
        self.hour_value = hour_value(context)
        self.friction = _friction_values(context) if context.inputs.method == "fca" else None

    def _counted(self, work: PaidWork) -> PaidWork:
        if self.until_age is None or work.is_stated:
            return work
        return work.among(np.asarray(np.round(work.age, 9) < self.until_age, dtype=float))

    def _work_of(self, caregiver: Caregiver) -> PaidWork:
        if caregiver not in self._caregivers:
            self._caregivers[caregiver] = self._counted(work_of_caregiver(self.context, caregiver))
        return self._caregivers[caregiver]

    def amounts(self, arm: Arm, trace: Trace) -> Iterator[Amount]:
        """Their components are those that `LOSS_SOURCES` adds up."""
        if self.friction:
            require_flows(self.context, arm, trace, Message("engine.friction_needs_flows", strategy=arm.name))
        yield from self._paid_work_of_patients(arm, trace)
        yield from self._premature_death(trace)
        if arm.shares["caregiver_paid"] and self.context.inputs.productivity.caregivers is None:
            raise InputError(Message("engine.no_caregivers"), key=("productivity", "caregiver_paid"))
        for caregiver in arm.caregivers:
            yield from self._paid_work_of_caregiver(arm, trace, caregiver)
        for kind in ("unpaid", "caregiver"):
            if arm.has_hours(kind):
                yield from self._hours_without_pay(arm, trace, kind)
        yield from self._unpaid_work_of_the_dead(trace)

    def _paid_work_of_patients(self, arm: Arm, trace: Trace) -> Iterator[Amount]:
        out_of_work = dict.fromkeys(trace.dead, ONE)  # a patient's death ends their work for good
        for state in self.context.inputs.living:
            stated = arm.shares["paid"].get(state, {})
            out_of_work[state], lost = self._shares_lost(stated)
            for kind in stated or ["permanent"]:  # a state without a loss still gets its row, of 0
                yield from self._illness(kind, state, trace.people[state], self.patients, lost[kind])
        yield from self._jobs_left("permanent", trace, out_of_work, self.patients)
        yield from self._one_off_absence(arm, trace, out_of_work)

    def _one_off_absence(self, arm: Arm, trace: Trace, out_of_work: Mapping[str, Array]) -> Iterator[Amount]:
        """Hours that are missed once. Only those miss them who are employed, and have not left work for good."""
        work = self.patients
        employed = work.working if work.employed is None else work.employed
        for event in one_off_hours(self.context, arm, trace, "paid"):
            left_work = out_of_work[event.state]
            left_work = np.roll(left_work, -1, axis=1) if event.stays else left_work[:, :1]
            years = (1 - left_work) * event.hours * employed / as_divisor(work.hours)
            if self.friction:
                years = years * self.friction.elasticity
            absent = Amount("productivity_hours", "absent", event.state, event.people, once=True)
            yield from self._in_three_units(illness_hours(absent, years, work.hours), work)

    def _paid_work_of_caregiver(self, arm: Arm, trace: Trace, caregiver: Caregiver) -> Iterator[Amount]:
        work = self._work_of(caregiver)
        out_of_work = dict.fromkeys(trace.dead, ZERO)  # a patient's death gives a caregiver's work back
        for state in self.context.inputs.living:
            stated = arm.shares[caregiver.whose].get(state, {})
            out_of_work[state], lost = self._shares_lost(stated)
            for kind in stated:
                yield from self._illness("caregiver_paid", state, trace.people[state], work, lost[kind])
        yield from self._jobs_left("caregiver_paid", trace, out_of_work, work)

    def _premature_death(self, trace: Trace) -> Iterator[Amount]:
        dead_in_population = self.context.dead_in_population
        if self.friction:  # every death has opened a vacancy, so those of the general population are taken off
            yield from self._vacancies("premature_death", "", ordinary_deaths(dead_in_population), -ONE, self.patients)
        else:
            deaths = excess_deaths(trace.deceased, dead_in_population)
            dead = Amount("productivity_hours", "premature_death", "", deaths)
            yield from self._in_three_units(premature_death_hours(dead, self.patients.hours), self.patients)

    def _hours_without_pay(self, arm: Arm, trace: Trace, kind: str) -> Iterator[Amount]:
        """Unpaid work lost, or informal care given, by the week and once."""
        value = hour_value(self.context, f"{kind}_hour_value")
        for state, entry in arm.hours[kind].items():
            weekly = self.context.value(entry, WEEKLY_HOURS)
            in_state = Amount("productivity_hours", kind, state, trace.people[state], (weekly,))
            yield from self._valued(in_state * hours_from_weekly(ONE), kind, value)
        for event in one_off_hours(self.context, arm, trace, kind):
            once = Amount("productivity_hours", kind, event.state, event.people, (event.hours,), once=True)
            yield from self._valued(once, kind, value)

    def _unpaid_work_of_the_dead(self, trace: Trace) -> Iterator[Amount]:
        stated = self.context.inputs.productivity.unpaid_in_population
        if stated is None:
            return
        weekly = over_time(self.context, stated, ("productivity", "unpaid_in_population"), WEEKLY_HOURS)
        deaths = excess_deaths(trace.deceased, self.context.dead_in_population)
        dead = Amount("productivity_hours", "unpaid_premature_death", "", deaths)
        hours = premature_death_hours(dead, hours_from_weekly(weekly))
        yield from self._valued(hours, "unpaid", hour_value(self.context, "unpaid_hour_value"))

    def _valued(self, hours: Amount, kind: str, value: Array) -> Iterator[Amount]:
        """Hours without pay, and the same in years and in money. Friction cost counts no unpaid work."""
        if self.friction and kind == "unpaid":
            hours = hours * ZERO
        yield hours
        yield replace(hours * (1 / self.patients.full_year), measure="productivity_years")
        yield replace(cost_of_hours(hours, value), measure="productivity_cost")

    def _shares_lost(self, stated: Mapping[str, Entry]) -> tuple[Array, dict[str, Array]]:
        """The share that is out of work for good in a state, and the share of paid work that each kind loses there."""
        permanent, absent, impaired = (self._share(stated, kind) for kind in KINDS_OF_LOSS)
        lost = loss_by_kind(permanent, absent, impaired)
        out_of_work = lost["permanent"]
        if self.friction:
            lost["permanent"] = ZERO  # it counts as vacancies instead
            lost["absent"] = lost["absent"] * self.friction.elasticity
        return out_of_work, lost

    def _share(self, stated: Mapping[str, Entry], kind: str) -> Array:
        """One kind's share. The guideline prints a loss with a minus sign, so that is read as a loss too."""
        if kind not in stated:
            return ZERO
        entry = stated[kind]
        number = entry.formula.number
        if number is not None and -1 <= number < 0:
            state = entry.key[-2] if entry.key[-1] == kind else entry.key[-1]
            self.context.notes.append(Note("negative_loss", {"state": state, "share": -number}))
            entry = Entry(formula(-number), entry.key)
        return self.context.value(entry, SHARE)

    def _illness(self, component: str, state: str, people: Array, workers: PaidWork, lost: Array) -> Iterator[Amount]:
        in_state = Amount("productivity_hours", component, state, people)
        yield from self._in_three_units(illness_hours(in_state, lost, workers.hours), workers)

    def _in_three_units(self, hours: Amount, workers: PaidWork) -> Iterator[Amount]:
        """Lost paid work in hours, in years and in money. Years are the hours without their last factor, H."""
        *share, _paid_hours = hours.factors
        yield hours
        yield replace(hours, measure="productivity_years", factors=(*share, workers.working))
        yield replace(cost_of_hours(hours, self.hour_value), measure="productivity_cost")

    def _jobs_left(
        self, component: str, trace: Trace, out_of_work: dict[str, Array], workers: PaidWork
    ) -> Iterator[Amount]:
        """Under friction cost, the vacancies that open whenever the share out of work rises."""
        if not self.friction:
            return
        at_start = self.context.inputs.productivity.friction.at_start
        for state, people, rise in vacancies(trace, out_of_work, at_start):
            if state in trace.dead:
                yield from self._vacancies("premature_death", "", people, rise, workers)
            else:
                yield from self._vacancies(component, state, people, rise, workers)

    def _vacancies(self, component: str, state: str, people: Array, rise: Array, workers: PaidWork) -> Iterator[Amount]:
        """The work that is lost until those who leave are replaced, and the cost of hiring."""
        friction = self.friction
        assert friction is not None
        length = years_per_vacancy(friction.days, friction.elasticity, friction.chain)
        opened = Amount("productivity_hours", component, state, people, (rise,), once=True, is_vacancy=True)
        yield from self._in_three_units(vacancy_hours(opened, length, workers.hours), workers)
        if not friction.hiring_cost.any():
            return
        if workers.employed is None:
            raise InputError(
                Message("engine.hiring_without_employment"), key=("productivity", "friction", "hiring_cost")
            )
        if component == "permanent":
            component = "hiring"
        factors = (rise, workers.employed, friction.hiring_cost, friction.chain)
        yield Amount("productivity_cost", component, state, people, factors, once=True, is_vacancy=True)
