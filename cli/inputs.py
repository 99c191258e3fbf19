"""From the paths on a command line to instances."""

from collections.abc import Sequence
from pathlib import Path

from ..datasets import Instance, Reading, TableOptions, read_all
from ..datasets.storage import read_all_explained
from .text import say


def load_instances(
    paths: Sequence[Path], ignore_setup_times: bool, tables: TableOptions
) -> list[Instance]:
    return [instance for instance, _ in load_explained(paths, ignore_setup_times, tables)]


def load_explained(
    paths: Sequence[Path], ignore_setup_times: bool, tables: TableOptions
) -> list[tuple[Instance, Reading]]:
    """Load instances, each with the account of how it was read."""
    return [
        as_planned(*each, ignore_setup_times) for each in read_all_explained(*paths, tables=tables)
    ]


def as_planned(
    instance: Instance, reading: Reading, ignore_setup_times: bool
) -> tuple[Instance, Reading]:
    if not ignore_setup_times:
        return instance, reading
    left_out = (*reading.left_out, "the setup times (--ignore-setup-times)")
    return instance.without_setup_times(), reading.replace(left_out=left_out)


def load_with_references(
    paths: Sequence[Path], ignore_setup_times: bool, cache: Path | None, tables: TableOptions
) -> list[Instance]:
    """Load instances. For a folder NAME that lacks references, import NAME-references.csv."""
    from ..fitness.best_known.cache import ReferenceCache
    from ..fitness.best_known.reference_table import import_references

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
