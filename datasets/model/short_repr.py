"""A `repr` that fits a few lines, however much a value holds."""

import dataclasses
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

#: A field that would take more characters is only described, as in <5 × 8 numbers>.
_WIDTH = 72


def short_repr(value: Any) -> str:
    """The stated fields of a record, a data class or a named tuple."""
    fields = ", ".join(f"{name}={_shown(field)}" for name, field in _stated(value).items())
    return f"{type(value).__name__}({fields})"


def _stated(value: Any) -> dict[str, Any]:
    if isinstance(value, BaseModel):
        names = [name for name in type(value).model_fields if name in value.model_fields_set]
    elif dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.repr]
    else:
        names = value._fields
    return {name: field for name in names if (field := getattr(value, name)) is not None}


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<{' × '.join(map(str, value.shape))} numbers>"
    is_plain = isinstance(value, Collection) and not hasattr(value, "_fields")
    if not is_plain or isinstance(value, str):
        text = repr(value)
        if len(text) <= _WIDTH or hasattr(value, "_fields"):
            return text
        is_record = isinstance(value, BaseModel) or dataclasses.is_dataclass(value)
        return f"<{type(value).__name__}>" if is_record else f"{text[:24]}…{text[-40:]}"
    if len(value) <= _WIDTH // 3 and len(text := repr(value)) <= _WIDTH:
        return text
    if isinstance(value, Mapping):
        keys = ", ".join(f"{key!r}: …" for key in list(value)[:_WIDTH])
        return f"{{{keys}}}" if len(keys) <= _WIDTH else f"<{len(value)} entries>"
    return f"<{_counted(value)}>"


def _counted(values: Collection[Any]) -> str:
    first = next(iter(values))
    if type(first) in (list, tuple) and first:
        return f"{len(values)} × {_counted(first)}"
    words = {int: "numbers", float: "numbers", str: "texts", dict: "rows", type(None): "values"}
    return f"{len(values)} {words.get(type(first), type(first).__name__)}"
