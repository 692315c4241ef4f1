"""What every block of an analysis shares: strict keys, typed numbers, and errors that name their key."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from societal_lib.core.cohort.expressions import REST, Evaluator, Formula, formula
from societal_lib.core.errors import InputError, Key, Message, Words, sentences, suggest

_ARITHMETIC = {"exp", "log", "sqrt", "min", "max"}  # the functions that a plain number may use


def _plain_number(given: object) -> float:
    expression = formula(given)
    if expression.names or expression.function or expression.calls - _ARITHMETIC:
        raise InputError(Message("schema.plain_number_due", text=expression.text))
    value = float(Evaluator({}, {}).value(expression))
    return formula(value).number or 0.0  # `formula` refuses a value that is not finite


def _number_or_rest(given: object) -> Formula:
    if isinstance(given, str) and given.strip().lower() == "rest":
        return REST
    return formula(given)


_NUMERIC = WithJsonSchema({"type": ["number", "string"]})
# Otherwise pydantic would study the fields of `Formula` anew for each key, which takes a tenth of a command's time.
_OPAQUE = GetPydanticSchema(lambda _source, _handler: {"type": "any"})
Number = Annotated[Formula, _OPAQUE, PlainValidator(formula), _NUMERIC]  # may use parameters
NumberOrRest = Annotated[Formula, _OPAQUE, PlainValidator(_number_or_rest), _NUMERIC]
PlainNumber = Annotated[float, PlainValidator(_plain_number), _NUMERIC]


def shorthand(key: str, schema: Any) -> BeforeValidator:
    """Lets a bare value stand for the block `{key: value}`. `schema` is the type of either form."""

    def as_block(given: object) -> object:
        return given if isinstance(given, Mapping | BaseModel) else {key: given}

    return BeforeValidator(as_block, json_schema_input_type=schema)


def one_or_more(schema: Any) -> BeforeValidator:
    """Lets a bare value of this type stand for a list of one."""

    def as_list(given: object) -> object:
        return [given] if isinstance(given, str | int | float) else given

    return BeforeValidator(as_list, json_schema_input_type=schema | list[schema])


Names = Annotated[list[str], one_or_more(str)]
PlainNumbers = Annotated[list[PlainNumber], one_or_more(PlainNumber)]


def _as_in_a_file(schema: dict[str, Any]) -> None:
    """Adjusts a block's JSON Schema: in a file a key is left out, never null, and a default is what one would type."""
    for key in schema["properties"].values():
        if "anyOf" in key:
            key["anyOf"] = [option for option in key["anyOf"] if option != {"type": "null"}]
        default = key.pop("default", None)
        if isinstance(default, dict):
            default = default.get("text", default)
        if default is not None:
            key["default"] = default


class Block(BaseModel):
    """A block of keys. An unknown key is refused with the nearest known one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True, json_schema_extra=_as_in_a_file
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for name, value in given.items():
            if name not in cls.model_fields:
                cure = suggest(str(name), cls.model_fields)
                raise InputError(Message("schema.unknown_key", name=str(name), cure=cure), key=(name,))
            if value is None:
                raise InputError(Message("schema.no_value", name=name), key=(name,))
        return given


def formulas_in(value: object, key: Key = ()) -> Iterator[tuple[Key, Formula]]:
    """Every number and expression within a block, with the way to it."""
    parts: Iterable[tuple[Any, object]] = ()
    if isinstance(value, Formula):
        yield key, value
    elif isinstance(value, Mapping):
        parts = value.items()
    elif isinstance(value, list):
        parts = enumerate(value)
    elif isinstance(value, BaseModel):
        parts = value
    for name, part in parts:
        if isinstance(part, Formula):  # the commonest part, which needs no call
            yield (*key, name), part
        elif part is not None:
            yield from formulas_in(part, (*key, name))


def check_share(name: str, value: float) -> None:
    """Refuse the key `name` unless its value lies from 0 to 1."""
    if 0 <= value <= 1:
        return
    text = f"{value:g}"
    cause: Words = Message("schema.no_share", name=name, text=text)
    if 1 < value <= 100:
        cause = sentences(cause, Message("schema.per_cent", text=text))
    raise InputError(cause, key=(name,))


@contextmanager
def at(*key: str | int) -> Iterator[None]:
    """Gives the errors raised within it this key, unless they have one."""
    try:
        yield
    except InputError as error:
        error.key = error.key or key
        raise
