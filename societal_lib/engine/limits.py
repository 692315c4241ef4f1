"""The values that each kind of input may take."""

import math
from dataclasses import dataclass

from societal_lib.core.errors import Message, Words

TOLERANCE = 1e-9  # what floating-point error may add to a share

_FINITE = Message("engine.limits.finite")


@dataclass(frozen=True, eq=False)
class Limits:
    """The values that an input may take. `words` names them in a refusal, in Czech in the nominative."""

    low: float = -math.inf
    high: float = math.inf
    words: Words = _FINITE


ANY = Limits()
POSITIVE = Limits(0, words=Message("engine.limits.positive"))
AT_LEAST_ONE = Limits(1, words=Message("engine.limits.at_least_one"))
SHARE = Limits(0, 1, Message("engine.limits.share"))
RATE = Limits(0, 0.5, Message("engine.limits.rate"))
AGE = Limits(0, 130, Message("engine.limits.age"))
CYCLE_LENGTH = Limits(1e-6, 200, Message("engine.limits.cycle_length"))  # in years
UTILITY = Limits(-2, 1, Message("engine.limits.utility"))
DISUTILITY = Limits(0, words=Message("engine.family.disutility"))
WEEKLY_HOURS = Limits(0, 168, Message("engine.limits.weekly_hours"))
ONE_OFF_HOURS = Limits(0, 8766, Message("engine.family.one_off_hours"))
YEARLY_HOURS = Limits(0, 8766, Message("engine.limits.yearly_hours"))
