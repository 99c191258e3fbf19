"""The base of validated, immutable values, with errors worded for the person who wrote the file."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from .errors import InputError, suggest
from .files import unstamp
from .model.plain_values import plain
from .model.short_repr import short_repr

# The ceiling keeps products of three inputs far from overflow.
Amount = Annotated[float, Field(ge=0, le=1e30, allow_inf_nan=False, strict=True)]
ONE_FOR_ALL, ONE_PER_PERIOD = "one for all", "one per period"


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _WordedErrors(ModelMetaclass):
    # A custom __init__ would also run for nested records and lose their place in the parent.
    def __call__(cls, /, **fields: Any) -> Any:  # noqa: N805
        if kind := getattr(cls, "stored_as", None):
            fields = unstamp(kind, fields, cls.__name__)
        try:
            return super().__call__(**fields)
        except ValidationError as error:
            raise _worded(error, fields) from None


class Record(BaseModel, metaclass=_WordedErrors):
    """A frozen value that refuses unknown keys and raises `InputError` for wrong ones."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    #: The format of its files, whose `format` and `version` keys it then takes too.
    stored_as: ClassVar[str | None] = None

    @model_validator(mode="before")
    @classmethod
    def _take_known_keys(cls, fields: Any) -> Any:
        if isinstance(fields, Mapping):
            known = [field.alias or name for name, field in cls.__pydantic_fields__.items()]
            for key in fields:
                if key not in known and key not in cls.__pydantic_fields__:
                    raise ValueError(f"unknown key {key!r}; {suggest(str(key), known)}")
        return plain(fields, depth=4)

    def __repr__(self) -> str:
        return short_repr(self)

    def __str__(self) -> str:
        return repr(self)

    @classmethod
    def parse(cls, fields: Any, source: object) -> Self:
        """Validate what was read from `source`, which every error then names."""
        if not isinstance(fields, Mapping):
            raise InputError(f"{source}: expected an object with keys, got {reprlib.repr(fields)}")
        try:
            return cls(**fields)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        fields = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**{**fields, **changes})


def require_kind(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        name = kind.__name__
        raise InputError(
            f"expected {name}, got {type(value).__name__}; "
            f"make one with {name}(**fields), or read it from a file with lotsmith.datasets"
        )


def require_all(values: object, kind: type) -> None:
    if isinstance(values, str) or not isinstance(values, Sequence):
        raise InputError(
            f"expected a list of {kind.__name__}, got {type(values).__name__}; "
            "read_all gives one from files and folders"
        )
    for value in values:
        require_kind(value, kind)


def _worded(error: ValidationError, fields: Mapping[str, Any]) -> InputError:
    """With the field and the cause apart, so that a table's reader can name the cell instead."""
    problem = error.errors()[0]
    own, path = problem.get("ctx", {}).get("error"), problem["loc"]
    if isinstance(own, InputError) and not path:
        return own
    if problem["type"] == "value_error":
        cause = str(problem["ctx"]["error"])
    elif problem["type"] == "missing":
        cause = "is required but missing"
    else:
        wanted = problem["msg"].replace("Input should", "should").replace("valid tuple", "list")
        cause = f"{wanted}, got {reprlib.repr(problem['input'])}"
        if problem["type"] == "greater_than_equal" and problem["ctx"]["ge"] == 0:
            cause += "; give zero or a positive number"
    place = _place(path, fields)
    message = f"{place}: {cause}" if place else cause
    return InputError(message, field=str(path[0]) if path else None, cause=cause)


def _place(path: Sequence[int | str], fields: Mapping[str, Any]) -> str:
    """Turn ("items", 0, "demand", 2) into "item 1 ('A'), demand, period 3"."""
    words: list[str] = []
    for position, step in enumerate(path):
        parent = path[position - 1] if position else None
        if isinstance(step, str):
            if step not in (ONE_FOR_ALL, ONE_PER_PERIOD):
                words.append(step)
        elif parent == "items":
            items = fields["items"]
            item = items[step] if isinstance(items, Sequence) else None
            name = item.get("name") if isinstance(item, Mapping) else None
            words[-1] = f"item {step + 1}" + (f" ({name!r})" if name else "")
        elif parent in ("lots", "setups", "carry_over"):
            words.append(f"item {step + 1}")
        elif parent == ONE_PER_PERIOD or isinstance(parent, int):
            words.append(f"period {step + 1}")
        else:
            words.append(f"entry {step + 1}")
    return ", ".join(words)


def refuse_duplicates(kind: str, names: Sequence[str]) -> None:
    first_use: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if first_use.setdefault(name, number) != number:
            raise ValueError(
                f"{kind}s {first_use[name]} and {number} share the duplicate name {name!r}; "
                "rename one"
            )
