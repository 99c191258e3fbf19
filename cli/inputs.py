"""From the paths on a command line to instances."""

from collections.abc import Sequence
from pathlib import Path

from ..datasets import Instance, TableOptions, read_all
from .text import say


def load_instances(
    paths: Sequence[Path], ignore_setup_times: bool, tables: TableOptions
) -> list[Instance]:
    instances = read_all(*paths, tables=tables)
    return [i.without_setup_times() for i in instances] if ignore_setup_times else instances


def load_with_references(
    paths: Sequence[Path], ignore_setup_times: bool, cache: Path | None, tables: TableOptions
) -> list[Instance]:
    """Load instances. For a folder NAME that lacks references, import NAME-references.csv."""
    from ..fitness.reference import ReferenceCache
    from ..fitness.reference_table import import_references

    if not any(path.is_dir() for path in paths):
        return load_instances(paths, ignore_setup_times, tables)
    instances, store = [], ReferenceCache(cache)
    for path in paths:
        found = load_instances([path], ignore_setup_times, tables)
        table = Path(f"{path.resolve()}-references.csv")
        if path.is_dir() and table.is_file() and not all(map(store.get, found)):
            as_read = read_all(path, tables=tables)
            imported = import_references(table, as_read, cache=cache, tables=tables)
            say(f"imported {len(imported)} references from {table.name}, beside the folder")
        instances += found
    return instances
