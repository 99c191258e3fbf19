"""Where a run stands, read without disturbing it."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ...datasets.files import PathLike
from ...datasets.model.short_repr import short_repr
from .driver import share_done
from .history import Row
from .run_folder import Limit, RunFolder

State = Literal["running", "finished", "stopped", "dead", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Status:
    """Where a run or a study stands."""

    #: The run folder.
    folder: Path
    #: `rule`, `policy`, `schedule` or `study`.
    kind: str
    #: A `stopped` run was interrupted or met an error; the driver of a `dead` one vanished. The
    #: state is `unknown` to a user who may not test the folder's lock.
    state: State
    #: The process that drives the run, or that died doing so.
    driver: str | None
    #: The limits that are set, under their names in `Settings`.
    limits: dict[str, float]
    #: The limit that ended a finished run.
    stopped_by: Limit | None
    #: The newest row of the history.
    latest: Row | None
    #: The seconds since that row was written.
    age: float | None
    #: The speed in the newest generation.
    plans_per_second: float | None
    #: An estimate from the limits on generations and time.
    seconds_left: float | None
    #: The runs of a study that have begun.
    runs: tuple["Status", ...]

    __repr__ = short_repr


def status(path: PathLike) -> Status:
    """Find out where a run or a study stands, without disturbing it.

    Args:
        path: The folder that `evolve`, `evolve_policy`, `study` or `schedule` made.

    Returns:
        Its state and its progress.

    Raises:
        InputError: The folder holds no run, or its settings or its history are damaged.
    """
    with RunFolder(path) as folder:
        folder.open()
        return _status(folder)


def _status(folder: RunFolder) -> Status:
    driver = folder.lock.driver()
    is_held = folder.lock.is_held() if driver else False
    # Read after the lock, so that a driver that has just finished is not taken for dead.
    config, limits, rows = folder.read_config(), folder.read_limits(), folder.read_history()
    state: State
    if config.outcome:
        state = "running" if is_held else "finished"
    elif is_held is None:
        state = "unknown"
    else:
        state = "running" if is_held else "dead" if folder.lock.driver() else "stopped"
    has_time_left = rows and not config.outcome
    inner = sorted(folder.path.glob("*/*/config.toml")) if config.kind == "study" else []
    return Status(
        folder=folder.path,
        kind=config.kind,
        state=state,
        driver=None if state in ("finished", "stopped") else driver,
        limits=limits.limits,
        stopped_by=config.outcome.stopped_by if config.outcome else None,
        latest=rows[-1] if rows else None,
        age=max(time.time() - Path(folder.history).stat().st_mtime, 0.0) if rows else None,
        plans_per_second=plan_rate(rows[-2:]),
        seconds_left=time_left(rows[-1], share_done(limits, rows[-1])) if has_time_left else None,
        runs=tuple(status(file.parent) for file in inner),
    )


def plan_rate(rows: list[Row]) -> float | None:
    """Plans per second in the last of these consecutive rows."""
    if not rows or "plans" not in rows[-1] or (len(rows) == 1 and rows[0]["generation"] > 0):
        return None
    seconds = rows[-1]["seconds"] - (rows[-2]["seconds"] if len(rows) > 1 else 0.0)
    return rows[-1]["plans"] / seconds if seconds > 0 else None


def time_left(row: Row, share: float) -> float | None:
    return row["seconds"] * (1 - share) / share if share else None
