"""What an input is called in a document, and what kind of number it is. An input is known by its key in the file."""

from societal_lib.core.errors import Key
from societal_lib.output.language import Language
from societal_lib.schema.keys import dotted, strategy_of, without_strategy
from societal_lib.schema.measures import KINDS_OF_LOSS, MEASURES

# The keys of the file that give amounts of money, and those that give other amounts.
_MONEY_KEYS: list[str] = []
_HEALTH_KEYS: list[str] = []
for _measure in MEASURES:
    if _measure.unit == "money":
        _MONEY_KEYS += _measure.file_keys
    else:
        _HEALTH_KEYS += _measure.file_keys

# Each topic, with the blocks that belong to it. Any other block is a setting.
_BLOCKS = {
    "settings": (),
    "productivity": ("productivity", "epidemiology", "time_use"),
    "parameters": ("parameters", "drugs"),
    "transitions": (
        *("transitions", "mortality", "start", "trace", "survival"),
        *("at_least_background", "relative_mortality", "expected"),
    ),
    "health": ("utilities", "caregiver_disutility", "bereavement", *_HEALTH_KEYS, "evly_utility"),
    "costs": (*_MONEY_KEYS, "treatment_costs"),
    "prices": (
        "price",
        "offsets",
        "benefit_duration",
        "outcome_payment",
        "shortfall",
        "substantial_impact",
        "inventory",
    ),
    "budget": ("budget_impact",),
    "variants": ("subgroups", "scenarios", "turning_points", "calibration"),
}
TOPICS = tuple(_BLOCKS)
_MOVES = ("transitions", "mortality", *(measure.move_key for measure in MEASURES if measure.move_key))
_SHARES = (
    *("discount.", "cohort.male_share.", "cohort.start.", "transitions.", "mortality.", "share.", "start."),
    *("productivity.paid.", "productivity.caregiver_paid.", "productivity.disability."),
    *("productivity.family.paid.", "productivity.family.male_share."),
    *("productivity.caregivers.male_share.", "offsets.shared.", "outcome_payment.refund."),
    *("budget_impact.current.", "budget_impact.uptake.", "budget_impact.funnel.", "budget_impact.scenarios."),
    *("budget_impact.optimal_use.", "epidemiology.prevalence."),
)
_VARIANTS = ("subgroups", "scenarios")


def _without_member(key: Key) -> Key:
    """The key of a family member's input without the member's name. Any other key stays as it is."""
    if key[:2] == ("productivity", "family") and len(key) > 3:
        return (*key[:2], *key[3:])
    return key


def _is_in_variant(key: Key) -> bool:
    return key[0] in _VARIANTS and len(key) > 2


def topic(key: Key) -> str:
    """The heading under which an input is listed."""
    block = without_strategy(key)[0]
    for name, blocks in _BLOCKS.items():
        if block in blocks:
            return name
    return "settings"


def is_share(key: Key) -> bool:
    """Whether an input lies from 0 to 1, and reads best as per cent."""
    if _is_in_variant(key):
        return is_share(key[2:])
    if key[0] in _VARIANTS:  # a subgroup's name alone stands for its share
        return len(key) == 2
    if key[0] == "drugs":
        return key[-1] in ("discount", "markup")
    return f"{dotted(_without_member(without_strategy(key)))}.".startswith(_SHARES)


def is_money(key: Key) -> bool:
    """Whether an input is an amount in the analysis's currency."""
    if _is_in_variant(key):
        return is_money(key[2:])
    key = without_strategy(key)
    if key[0] == "productivity":
        return str(key[-1]).endswith(("hour_value", "hiring_cost"))
    return key[0] in (*_MONEY_KEYS, "thresholds") or key == ("expected", "cost")


def column_names(t: Language, *columns: str) -> list[str]:
    """The header of a table of inputs."""
    return [t(f"dossier.head.{column}") for column in columns]


def label(key: Key, t: Language) -> str:
    """An input in words, such as "Comparator · Transition: HS1 → HS2". A key that has no words stands as it is."""
    if strategy_of(key):
        return f"{key[1]} · {label(key[2:], t)}"
    if _is_in_variant(key):
        variant = t(f"input.{key[0]}.one", name=key[1])
        return f"{variant} · {label(key[2:], t)}"
    if key[0] == "parameters" and len(key) > 1:
        fields = [
            t(f"field.parameters.{name}") if t.knows(f"field.parameters.{name}") else str(name) for name in key[2:]
        ]
        return ", ".join([str(key[1]), *fields])
    if _without_member(key) != key:
        return f"{key[2]} · {_from_catalogue(_without_member(key), t)}"
    return _from_catalogue(key, t)


def _from_catalogue(key: Key, t: Language) -> str:
    for length in range(len(key), 0, -1):  # the longest beginning of the key that the catalogue knows
        heading = f"input.{dotted(key[:length])}"
        if t.knows(heading):
            details = _details(key, length, t)
            return f"{t(heading)}: {details}" if details else t(heading)
    return dotted(key)


def _details(key: Key, length: int, t: Language) -> str:
    """The states, categories and fields that follow the heading of a label, which stands for `length` names."""
    block = key[0]
    names = [str(name) for name in key[length:]]
    is_move = block in _MOVES or key[:2] == ("productivity", "transition_hours")
    if is_move and len(names) > 1:
        names[-2:] = [" → ".join(names[-2:])]
    if block == "reference":  # every name in it is a key, but for those under `where`
        names = [t(f"field.reference.{name}") if t.knows(f"field.reference.{name}") else name for name in names]
    if len(names) > 1 and t.knows(f"field.{block}.{names[-1]}"):
        names[-1] = t(f"field.{block}.{names[-1]}")
    if block == "inventory" and names and t.knows(f"inventory.impact.{names[0]}"):
        names[0] = t(f"inventory.impact.{names[0]}")
    if block == "productivity" and len(names) == 2 and names[1] in KINDS_OF_LOSS:
        names[1] = t(f"loss.kind.{names[1]}").lower()
    return ", ".join(names)
