"""Text, JSON and TOML on disk: tolerant decoding, atomic writing, and the format stamp."""

import codecs
import json
import os
import tomllib
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .errors import InputError, WriteError
from .json_slips import explain

PathLike = str | os.PathLike[str]

#: The newest version of each format. Raise one only together with a migration.
VERSIONS = {"instance": 1, "plan": 1, "rule": 1, "reference": 1, "run": 1, "checkpoint": 1,
            "decision": 1, "simulation": 1,
            "front": 1, "comparison": 1, "check": 1, "case": 1, "input": 1, "driver": 1,
            "status": 1, "study": 1, "cyclic-instance": 1, "schedules": 1,
            "policy-rule": 1, "policy-test": 1}  # fmt: skip
#: The names under which files are written before they take their place.
DRAFTS = "." + 32 * "[0-9a-f]" + ".tmp"


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Word the failures of reading a file or a folder."""
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: PathLike) -> str:
    """A file's text, from UTF-8 or from UTF-16 with a byte-order mark."""
    with reading(path):
        raw = Path(path).read_bytes()
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: is not UTF-8 text; save it as UTF-8") from None
    text = text.rstrip("\0\x1a")  # the padding and end mark of old DOS files
    if "\0" in text:
        raise InputError(f"{path}: is not UTF-8 text; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_json(text: str, source: object) -> Any:
    def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise InputError(f"{source}: the key {key!r} appears twice in one object")
            fields[key] = value
        return fields

    try:
        return json.loads(text, object_pairs_hook=without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, {explain(error)}") from None
    except InputError:
        raise
    except ValueError:  # Python converts no whole number of thousands of digits
        raise InputError(f"{source}: invalid JSON: a number has far too many digits") from None
    except RecursionError:
        raise InputError(f"{source}: invalid JSON: nested too deeply") from None


def read_toml(path: PathLike) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: invalid TOML: {error}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path}: invalid TOML: a number has far too many digits") from None
    except RecursionError:
        raise InputError(f"{path}: invalid TOML: nested too deeply") from None


def stamp(kind: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    return {"format": f"lotsmith-{kind}", "version": VERSIONS[kind], **fields}


def unstamp(kind: str, document: Any, source: object) -> dict[str, Any]:
    """The fields of a document whose stamp, if it has one, says that it is a readable `kind`."""
    if not isinstance(document, dict):
        raise InputError(f"{source}: expected a JSON object that holds one {kind}")
    fields = dict(document)
    if (found := fields.pop("format", f"lotsmith-{kind}")) != f"lotsmith-{kind}":
        raise InputError(f"{source}: its format is {found!r}, but 'lotsmith-{kind}' is needed here")
    version = fields.pop("version", 1)
    # Some JSON libraries have no whole numbers, and write 1.0.
    if type(version) not in (int, float) or not version >= 1 or version % 1:
        raise InputError(f"{source}: version should be a whole number from 1, got {version!r}")
    require_known_version(kind, int(version), source)
    return fields


def require_known_version(kind: str, version: int, source: object) -> None:
    if version > (newest := VERSIONS.get(kind, 0)):
        raise InputError(
            f"{source}: has {kind} format version {version}, which is newer than this lotsmith "
            f"reads ({newest}); upgrade lotsmith"
        )


def read_document(kind: str, path: PathLike) -> dict[str, Any]:
    return unstamp(kind, parse_json(read_text(path), path), path)


def write_document(
    kind: str, path: PathLike, fields: Mapping[str, Any], *, indent: int | None = None
) -> None:
    write_text(path, json.dumps(stamp(kind, fields), indent=indent, allow_nan=False) + "\n")


def write_text(path: PathLike, text: str, *, keep_as: PathLike | None = None) -> None:
    # A file name that is not Unicode can reach the text as a lone surrogate.
    write_bytes(path, text.encode(errors="backslashreplace"), keep_as=keep_as)


def write_bytes(path: PathLike, content: bytes, *, keep_as: PathLike | None = None) -> None:
    """Replace a file in one step, so that a crash leaves the old one or the new, never a part.

    With `keep_as`, the old file moves there once the new one is safely on disk.
    """
    target = Path(path)
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if keep_as is not None and target.exists():
                target.replace(keep_as)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot be written: {error.strerror}") from None
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    """Make a rename survive a power cut. Windows and some network file systems cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def require_writable(path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any long work, an output that would fail or would replace an input."""
    target = Path(path).absolute()
    folder = next(parent for parent in target.parents if parent.exists())
    if target.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(
            f"{path}: cannot be written; name a file in a folder that you may write to"
        )
    if target.exists() and any(Path(i).exists() and target.samefile(i) for i in inputs):
        raise InputError(f"{path}: is also an input; choose another name for the output")
