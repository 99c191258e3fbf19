"""Reading and writing instances and plans."""

from collections.abc import Iterable
from pathlib import Path

from .errors import InputError
from .files import PathLike, parse_json, read_text, unstamp, write_document
from .instance import Instance
from .plan import Plan
from .trigeiro import parse_trigeiro

INSTANCE_SUFFIXES = ("", ".json", ".dat", ".txt")


def read(path: PathLike) -> Instance:
    """Read one instance from a JSON or Trigeiro file."""
    path = Path(path)
    text = read_text(path)
    if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "[")):
        fields = unstamp("instance", parse_json(text, path), path)
        return Instance.parse({"name": path.stem, **fields}, path)
    return parse_trigeiro(text, path)


def read_all(*paths: PathLike) -> list[Instance]:
    """Read files, and the instance files directly inside folders in the order of their names."""
    return [read(file) for path in paths for file in _instance_files(Path(path))]


def _instance_files(path: Path) -> Iterable[Path]:
    if not path.is_dir():
        return [path]
    files = [
        file
        for file in path.iterdir()
        if file.is_file()
        and file.suffix.lower() in INSTANCE_SUFFIXES
        and not file.name.lower().startswith((".", "readme", "licen"))
    ]
    if not files:
        raise InputError(f"{path}: the folder holds no instance file (.json, .dat, .txt)")
    return sorted(files, key=lambda file: file.name)


def read_plan(path: PathLike, *, name: str | None = None) -> Plan:
    """Read a plan. From a file with one plan per line, `name` picks the instance's."""
    text = read_text(path)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(lines) == 1 or not all(line[0] + line.rstrip()[-1] == "{}" for _, line in lines):
        return Plan.parse(unstamp("plan", parse_json(text, path), path), path)
    places = {f"{path}, plan on line {number}": line for number, line in lines}
    plans = {place: unstamp("plan", parse_json(places[place], place), place) for place in places}
    matches = [place for place, fields in plans.items() if fields.get("name") == name]
    if len(matches) != 1:
        raise InputError(f"{path}: {len(matches)} of its {len(plans)} plans are named {name!r}")
    return Plan.parse(plans[matches[0]], matches[0])


def write(value: Instance | Plan, path: PathLike) -> None:
    """Write an instance or a plan as JSON."""
    write_document("instance" if isinstance(value, Instance) else "plan", path, value.to_dict())
