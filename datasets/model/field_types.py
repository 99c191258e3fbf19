"""The types that fields are declared with, and what is read off a declaration."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, Discriminator, Field, Tag
from pydantic.fields import FieldInfo

from ..record import ONE_FOR_ALL, ONE_PER_PERIOD, Amount
from .field_spec import FieldSpec

Unit = Literal[
    "quantity",
    "time",
    "money",
    "money per unit",
    "time per unit",
    "money per time",
    "share",
    "none",
]


@dataclass(frozen=True)
class About:
    """What a field's type does not say."""

    #: For the manual and the template, in complete sentences.
    meaning: str
    #: What it counts, so that a table in other units can be converted.
    unit: Unit
    #: The headers that mean it in a table. Those after a bar count only where no earlier one is.
    headers: str
    #: Whether leaving it out means that there is no limit, rather than 0.
    is_limit: bool = False


@dataclass(frozen=True)
class Kind:
    name: str


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _label(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _shape(value: Any) -> str:
    return ONE_PER_PERIOD if isinstance(value, list | tuple) else ONE_FOR_ALL


def _share(name: str, *, may_be_one: bool) -> AfterValidator:
    def check(value: float) -> float:
        if 0 < value < 1 or (value == 1 and may_be_one):
            return value
        remedy = "give a share such as 0.95"
        if 1 < value <= 100:
            remedy = f"for {value:g}% write {value / 100:g}"
        if value in (1, 100) and not may_be_one:
            remedy = f"no stock meets random demand for sure, so give a {name} such as 0.999"
        top = "at most 1" if may_be_one else "below 1"
        raise ValueError(f"should be above 0 and {top}, got {value:g}; {remedy}")

    return AfterValidator(check)


Label = Annotated[str, BeforeValidator(_label)]
Switch = Annotated[bool, Field(strict=True), BeforeValidator(_plain), Kind("switch")]
PerPeriod = Annotated[
    Annotated[Amount, Tag(ONE_FOR_ALL)] | Annotated[tuple[Amount, ...], Tag(ONE_PER_PERIOD)],
    Discriminator(_shape),
    BeforeValidator(_plain),
    Kind("per period"),
]
# "yield" is a keyword in Python.
Yield = Annotated[
    float, Field(alias="yield", strict=True), _share("yield", may_be_one=True), Kind("chance")
]
Level = Annotated[float, Field(strict=True), _share("level", may_be_one=False), Kind("level")]


def _parts(*annotations: Any) -> Iterator[Any]:
    for annotation in annotations:
        yield annotation
        is_info = isinstance(annotation, FieldInfo)
        yield from _parts(*(annotation.metadata if is_info else get_args(annotation)))


def specs_of(declared: type[BaseModel], owner: str) -> dict[str, FieldSpec]:
    """Each declared field but the labels, by its key."""
    specs = {}
    for name, info in declared.model_fields.items():
        if name in ("name", "periods"):
            continue
        parts = list(_parts(info.annotation, info))
        if (about := next((part for part in parts if isinstance(part, About)), None)) is None:
            raise TypeError(f"{declared.__name__}.{name}: describe the field with About")
        choices = get_args(info.annotation) if get_origin(info.annotation) is Literal else ()
        kinds = (part.name for part in parts if isinstance(part, Kind))
        specs[info.alias or name] = FieldSpec(
            attribute=name,
            owner=owner,
            kind=next(kinds, "choice" if choices else "number"),
            is_required=info.is_required(),
            default=None if info.is_required() else info.default,
            is_limit=about.is_limit,
            most=min((part.le for part in parts if hasattr(part, "le")), default=1e30),
            choices=choices,
            unit=about.unit,
            meaning=about.meaning,
            headers=about.headers,
        )
    return specs
