"""The flags for reading spreadsheets, declared once for every command that takes instances."""

import functools
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from ..datasets import TableOptions


def _table_options(
    bucket: Annotated[
        str | None, Option(metavar="day|week|month", help="Tables: sum dated rows into periods.")
    ] = None,
    capacity: Annotated[
        float | None, Option(help="The capacity of each period for which the file has none.")
    ] = None,
    service_level: Annotated[
        float | None, Option(help="The level, such as 0.95, of each item that has none.")
    ] = None,
    default: Annotated[
        list[str] | None,
        Option(metavar="FIELD=VALUE", help="Any other value that the file lacks; repeatable."),
    ] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="HEADER=FIELD", help="Tables: what a column holds, or ignore; repeatable."),
    ] = None,
    sheet: Annotated[
        list[str] | None, Option(metavar="NAME", help="Tables: read only this sheet; repeatable.")
    ] = None,
    skip: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Tables: leave out this sheet or file; repeatable."),
    ] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Tables: read only such rows; repeatable."),
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar="point|comma", help="Tables: the decimal mark in 1.250.")
    ] = None,
    date_order: Annotated[
        str | None, Option(metavar="dmy|mdy|ymd", help="Tables: how to read 01/02/2027.")
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="Tables: the code page, such as cp1250.")
    ] = None,
) -> "TableOptions":
    from ..datasets import InputError, TableOptions

    def pairs(flag: str, texts: list[str] | None, example: str) -> list[tuple[str, str]]:
        for text in texts or []:
            if "=" not in text:
                raise InputError(f"{flag}: should read like {example}, got {text!r}")
        return [
            (left.strip(), right.strip())
            for left, _, right in (t.rpartition("=") for t in texts or [])
        ]

    def field(name: str) -> str:
        return name.lower().replace("-", "_").replace(" ", "_")

    defaults = {field(k): _value(v) for k, v in pairs("--default", default, "setup_cost=500")}
    own_flags = {"capacity": capacity, "service_level": service_level}
    wanted: dict[str, list[str]] = {}
    for header, value in pairs("--where", where, "Scenario=Base"):
        wanted.setdefault(header, []).append(value)
    try:
        return TableOptions(
            bucket=bucket,
            columns={k: field(v) for k, v in pairs("--column", column, '"Art.-Nr.=item"')},
            defaults=defaults | {k: v for k, v in own_flags.items() if v is not None},
            sheets=sheet or (),
            skip=skip or (),
            where=wanted,
            decimal=decimal,
            date_order=date_order,
            encoding=encoding,
        )
    except InputError as error:
        name = error.field or ""
        flag = f"default {name}" if name in defaults else name.replace("_", "-")
        raise InputError(f"--{flag}: {error.cause}", field=name, cause=error.cause) from None


def _value(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def with_table_flags(
    *, without: tuple[str, ...] = ()
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Turn a command's parameter `tables` into the flags that make it up."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = dict(inspect.signature(command).parameters)
        del own["tables"]
        flags = inspect.signature(_table_options).parameters
        added = {name: flag for name, flag in flags.items() if name not in without}

        @functools.wraps(command)
        def run(**given: Any) -> None:
            tables = _table_options(**{name: given.pop(name) for name in added})
            command(**given, tables=tables)

        parameters = [*own.values(), *added.values()]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate
