"""Reading and writing instances and plans."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .errors import InputError, NoPlantError
from .files import PathLike, parse_json, read_text, unstamp, write_document
from .model.cyclic import CyclicInstance
from .model.instance import Instance
from .model.plan import Plan
from .reading import Reading
from .tables.cells.notes import log
from .tables.cells.options import TableOptions
from .tables.formats.sources import (
    FOREIGN_SUFFIXES,
    TABLE_SUFFIXES,
    TEXT_SUFFIXES,
    are_one_plant,
    is_table,
    plant_tables,
    visible_files,
)
from .tables.language.vocabulary import LINE_FIELDS
from .trigeiro import parse_trigeiro

INSTANCE_SUFFIXES = ("", ".json", ".dat", ".txt")


def read(path: PathLike, *, tables: TableOptions | None = None) -> Instance:
    """Read one instance: JSON, Trigeiro, CSV, TSV, XLSX, or a folder of a plant's tables.

    What was read from tables, and what was left unused, goes to the logger `lotsmith`.

    Args:
        path: The file or the folder.
        tables: What the tables leave open, such as the decimal mark or a field's default value.

    Returns:
        The validated instance.

    Raises:
        InputError: The input is missing or wrong, or holds something that the instance would leave
            out.
    """
    return read_explained(path, tables=tables)[0]


def read_explained(
    path: PathLike, *, tables: TableOptions | None = None
) -> tuple[Instance, Reading]:
    """Read one instance as `read` does, with an account of how it was read.

    Args:
        path: The file or the folder.
        tables: What the tables leave open, such as the decimal mark or a field's default value.

    Returns:
        The instance, and each field's source, each conversion and what was left out.

    Raises:
        InputError: The input is missing or wrong, or holds something that the instance would leave
            out.
    """
    path = Path(path)
    if path.is_dir():
        if not are_one_plant(files := visible_files(path)):
            raise InputError(
                f"{path}: is a folder without tables named items, demand and capacity; "
                "name one instance in it; from Python, read_all takes the whole folder"
            )
        return _read_tables(files, path, tables)
    if is_table(path):
        return _read_tables([path], path, tables)
    if tables and tables.where:
        raise InputError(f"--where: picks rows of tables, and {path} is none", field="where")
    text, defaults = read_text(path), tables.defaults if tables else {}
    given = {field: f"the default {v} where the file has none" for field, v in defaults.items()}
    reading = Reading(sources={"instance": path.name, **given})
    if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "[")):
        fields = _with_defaults(unstamp("instance", parse_json(text, path), path), dict(defaults))
        return Instance.parse({"name": path.stem, **fields}, path), reading
    instance = parse_trigeiro(text, path)
    if defaults:
        instance = Instance.parse(_with_defaults(instance.to_dict(), dict(defaults)), path)
    return instance, reading


def _read_tables(
    files: Sequence[Path], source: Path, tables: TableOptions | None
) -> tuple[Instance, Reading]:
    from .tables.plant import read_plant

    return read_plant(files, source, tables or TableOptions())


def _with_defaults(fields: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    shared = {key: defaults.pop(key) for key in LINE_FIELDS if key in defaults}
    for key in shared.keys() & fields.keys():
        log.warning("left unused: the %s given as a flag, as the file has its own", key)
    if defaults and isinstance(items := fields.get("items"), list):
        fields["items"] = [defaults | item if isinstance(item, dict) else item for item in items]
    return shared | fields


def read_all(*paths: PathLike, tables: TableOptions | None = None) -> list[Instance]:
    """Read the instances in several files and folders.

    Tables named as one plant's items, demand and capacity make one instance. In a folder, a table
    that holds no plant is skipped with a warning.

    Args:
        *paths: Files, and folders whose instances lie directly inside them.
        tables: What the tables leave open, such as the decimal mark or a field's default value.

    Returns:
        The instances in the order of `paths`, and within a folder in the order of the file names.

    Raises:
        InputError: An input is missing or wrong, or a folder holds no instance.
    """
    return [instance for instance, _ in read_all_explained(*paths, tables=tables)]


def read_all_explained(
    *paths: PathLike, tables: TableOptions | None = None
) -> list[tuple[Instance, Reading]]:
    """The instances of `read_all`, each with the account of how it was read."""
    given = [Path(path) for path in paths]
    if len(given) > 1 and all(map(is_table, given)) and are_one_plant(given, is_strict=True):
        return [_read_tables(given, given[0].parent, tables)]
    return [instance for path in given for instance in _instances_at(path, tables)]


def _instances_at(path: Path, tables: TableOptions | None) -> list[tuple[Instance, Reading]]:
    if not path.is_dir() or are_one_plant(entries := visible_files(path)):
        return [read_explained(path, tables=tables)]
    instances, others = [], []
    for entry in entries:
        if entry.is_dir():
            is_instance = are_one_plant(visible_files(entry), is_strict=True)
        else:
            is_instance = entry.suffix.lower() in (*INSTANCE_SUFFIXES, *TABLE_SUFFIXES)
        try:
            instances += [read_explained(entry, tables=tables)] if is_instance else []
        except NoPlantError as error:  # such as a plan, or a table of references
            others.append(error)
    if not instances and others:
        raise others[0]
    if not instances:
        raise InputError(
            f"{path}: the folder holds no instance file (.json, .dat, .txt, .csv, .tsv, .xlsx)"
        )
    for other in others:
        log.warning("skipped %s", other)
    return instances


def read_cyclic(path: PathLike, *, tables: TableOptions | None = None) -> CyclicInstance:
    """Read a cyclic instance.

    Args:
        path: A JSON file, or a table with a row for each item, or a folder with such tables.
        tables: What the tables leave open, such as the decimal mark or a field's default value.

    Returns:
        The validated instance.

    Raises:
        InputError: The input is missing or wrong, or holds something that the instance would leave
            out.
    """
    path, tables = Path(path), tables or TableOptions()
    if path.is_dir() or is_table(path):
        from .tables.cyclic import read_cyclic_tables

        return read_cyclic_tables(visible_files(path) if path.is_dir() else [path], path, tables)
    fields = unstamp("cyclic-instance", parse_json(read_text(path), path), path)
    fields = _with_defaults(fields, dict(tables.defaults))
    return CyclicInstance.parse({"name": path.stem, **fields}, path)


def files_at(*paths: PathLike) -> list[Path]:
    """The files that reading these paths depends on, so that no output replaces one."""
    files = []
    for path in map(Path, paths):
        inside = visible_files(path) if path.is_dir() else [path]
        is_plant = path.is_dir() and are_one_plant(inside)
        files += plant_tables(inside) if is_plant else inside
    return files


def read_plan(
    path: PathLike,
    *,
    name: str | None = None,
    instance: Instance | None = None,
    tables: TableOptions | None = None,
) -> Plan:
    """Read a plan, without checking it. `lotsmith.fitness.check` does that.

    Args:
        path: A JSON file with one plan or with one plan per line, or a CSV, TSV or XLSX table.
        name: The plan to pick from a file with several. The default is the name of `instance`.
        instance: The plant that the plan is for. A table needs it, because its rows and columns are
            matched by name with the items and periods.
        tables: What a table leaves open, such as the decimal mark.

    Returns:
        The plan.

    Raises:
        InputError: The file is missing or wrong, a table comes without `instance` or does not match
            it, or not exactly one of several plans has the name.
    """
    if is_table(Path(path)):
        from .tables.plans import read_plan_table

        return read_plan_table(Path(path), _needed(instance, path), tables or TableOptions())
    text = read_text(path)
    if text.lstrip().startswith("<"):
        raise InputError(f"{path}: is a page to look at; give the plan as .xlsx, .csv or .json")
    name = instance.name if instance and name is None else name
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(lines) == 1 or not all(line[0] + line.rstrip()[-1] == "{}" for _, line in lines):
        return Plan.parse(unstamp("plan", parse_json(text, path), path), path)
    places = {f"{path}, plan on line {number}": line for number, line in lines}
    plans = {place: unstamp("plan", parse_json(places[place], place), place) for place in places}
    matches = [place for place, fields in plans.items() if fields.get("name") == name]
    if len(matches) != 1:
        raise InputError(f"{path}: {len(matches)} of its {len(plans)} plans are named {name!r}")
    return Plan.parse(plans[matches[0]], matches[0])


def _needed(instance: Instance | None, path: PathLike) -> Instance:
    if instance is None:
        raise InputError(f"{path}: a plan as a table needs its instance, for the names")
    return instance


def kind_of(value: Instance | CyclicInstance | Plan) -> str:
    """The name of a value's format."""
    if isinstance(value, Plan):
        return "plan"
    return "instance" if isinstance(value, Instance) else "cyclic-instance"


def write(
    value: Instance | CyclicInstance | Plan, path: PathLike, *, instance: Instance | None = None
) -> None:
    """Write an instance or a plan, replacing any older file in one step.

    Args:
        value: The instance, the cyclic instance or the plan. A cyclic instance is always JSON.
        path: The file. The suffix `.xlsx` gives a workbook, and `.csv` or `.tsv` gives a plan's
            table. Other spreadsheet formats, such as `.xls`, are refused. Any other suffix gives
            JSON.
        instance: The plant that a plan is for. A plan as a table needs it, for the names.

    Raises:
        InputError: The value cannot be written in that format, a plan as a table comes without
            `instance`, or the file cannot be written.
    """
    kind, suffix = kind_of(value), Path(path).suffix.lower()
    if suffix not in (*TABLE_SUFFIXES, *FOREIGN_SUFFIXES):
        return write_document(kind, path, value.to_dict())
    if isinstance(value, CyclicInstance):
        raise InputError(f"{path}: a cyclic instance is written as JSON; name a .json file")
    from .tables.formats.writing import write_csv, write_workbook
    from .tables.plans import plan_tab, reading_tabs, text_rows
    from .tables.template import instance_tabs

    if suffix in TEXT_SUFFIXES and isinstance(value, Plan):
        write_csv(path, text_rows(_needed(instance, path), value))
    elif suffix != ".xlsx":
        raise InputError(f"{path}: cannot be written in that format; name a .xlsx or .json file")
    elif isinstance(value, Plan):
        write_workbook(path, kind, [plan_tab(_needed(instance, path), value), *reading_tabs(value)])
    else:
        write_workbook(path, kind, instance_tabs(value))
