"""The health states: which are named, which are dead, and what each loses."""

import numpy as np

from societal_lib.features.form.entries import Entries, filled
from societal_lib.features.form.faults import Check, Fault, is_found, limits_of, look_along
from societal_lib.features.form.fields import DEAD, LOSSES, MAX_STATES, STATES, Field
from societal_lib.features.form.formulas import all_of, has_words, none_of, outside, running, spelt, whole
from societal_lib.features.form.workings import Workings
from societal_lib.output.spreadsheet.terms import Term, Text, down, test, when

NOT_LIVING = 99  # the rank of a column that holds no living state


class States:
    """Lines with a cell for each of the form's columns. A flag is 1 or 0."""

    def __init__(self, entries: Entries, workings: Workings) -> None:
        self.entries = entries
        self.workings = workings
        self.column = workings.counter("states", "state_column", 1, MAX_STATES)
        names = Text(f'IFERROR(TRIM({self._cell(STATES)}),"")', entries.texts(STATES.name))
        self.names = workings.text_line("states", "state_name", names)
        self.is_named = workings.line("states", "is_named", when(has_words(self.names), 1, 0))
        self.is_dead = workings.line("states", "is_dead", when(self._is_filled(DEAD), self.is_named, 0))
        self.is_living = workings.line("states", "is_living", self.is_named - self.is_dead)
        rank = when(self.is_living, running("SUM", self.is_living), NOT_LIVING)
        self.rank = workings.line("states", "living_rank", rank)
        self.losses: dict[str, Term] = {}  # 0 for all but the living
        for field in LOSSES:
            loss = when(self._is_number(field), self._number(field) * self.is_living, 0)
            self.losses[field.name] = workings.line("states", f"state_{field.name}", loss)

    def checks(self) -> list[Check]:
        return [self._check_names(), self._check_dead(), *map(self._check_loss, LOSSES)]

    def _cell(self, field: Field) -> str:
        return f"INDEX({field.name},1,{self.column.text})"

    def _is_filled(self, field: Field) -> Term:
        return spelt(filled(self._cell(field)), self.entries.are_filled(field.name)[0])

    def _is_number(self, field: Field) -> Term:
        return spelt(f"ISNUMBER({self._cell(field)})", self.entries.are_numbers(field.name)[0])

    def _number(self, field: Field) -> Term:
        return spelt(self._cell(field), self.entries.numbers(field.name)[0])

    def _faults(self, field: Field, conditions: dict[str, Term], passed_over: Term) -> list[Fault]:
        columns = look_along(self.workings, "states", field, conditions, passed_over)
        return [
            Fault(code, is_found(column), column=column, values=limits_of(field)) for code, column in columns.items()
        ]

    def _check_names(self) -> Check:
        names = [name.lower() for name in self.names.value]
        formula = f"SUMPRODUCT(--(LOWER({whole(self.names)})=LOWER({self.names.text})))"
        uses = spelt(formula, [names.count(name) for name in names])
        faults = [Fault("no_states", test(down("SUM", self.is_named), "<", 2))]
        faults += self._faults(STATES, {"state_twice": test(uses, ">", 1)}, none_of(self.is_named))
        return Check(STATES, faults)

    def _check_dead(self) -> Check:
        has_states = test(down("SUM", self.is_named), ">", 0)
        faults = self._faults(DEAD, {"no_state_above": none_of(self.is_named)}, none_of(self._is_filled(DEAD)))
        faults.append(Fault("no_dead", all_of(has_states, test(down("SUM", self.is_dead), "=", 0))))
        faults.append(Fault("no_living", all_of(has_states, test(down("SUM", self.is_living), "=", 0))))
        return Check(DEAD, faults)

    def _check_loss(self, field: Field) -> Check:
        is_empty = none_of(self._is_filled(field))
        number = self._number(field)
        is_a_loss = test(number, "<>", 0)
        is_wrong_for_dead = all_of(self.is_dead, is_a_loss)
        if field.kind == "share":  # that the dead lose all their work is true, so it may be typed
            is_wrong_for_dead = all_of(is_wrong_for_dead, test(number, "<>", 1))
        conditions = {
            "no_permanent": is_empty,
            "not_a_number": none_of(self._is_number(field)),
            f"range.{field.kind}": outside(number, field.low, field.high),
            "no_state_above": all_of(none_of(self.is_named), is_a_loss),
            "loss_of_dead": is_wrong_for_dead,
        }
        if field.required:
            return Check(field, self._faults(field, conditions, all_of(is_empty, none_of(self.is_living))))
        del conditions["no_permanent"]
        return Check(field, self._faults(field, conditions, is_empty))

    def permanent_falls(self) -> Term:
        """Whether a living state loses less work for good than one before it."""
        permanent = self.losses["permanent"]
        highest = spelt(f"MAX({permanent.at(0).text}:{permanent.text})", np.maximum.accumulate(permanent.value))
        falls = self.workings.line("states", "permanent_falls", when(test(permanent, "<", highest), self.is_living, 0))
        return test(down("SUM", falls), ">", 0)
