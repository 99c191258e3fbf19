"""What runs on a Dask worker. Tasks arrive as bytes, and are unpacked once versions agree."""

import pickle
from typing import Any, Literal

from distributed import WorkerPlugin, get_worker

from ..versions import differences
from .shared_data import SharedData

Reply = tuple[Literal["done", "no data", "other version"], Any]


class SharedDataPlugin(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every present and future worker, once."""

    def __init__(self, shared: SharedData) -> None:
        self.name, self.shared = shared.name, shared


def run_task(packed: bytes, *, data_name: str, driver: str) -> Reply:
    """Run one task on the worker that calls this.

    Args:
        packed: The pickled function and its arguments.
        data_name: The name of the shared data.
        driver: The driver's versions, as `name=version` with spaces between.

    Returns:
        "done" with the result, "no data" if the shared data is not here, or "other version" with
            the difference.
    """
    worker = get_worker()
    if different := differences(dict(pair.split("=") for pair in driver.split())):
        return "other version", f"the worker {worker.address} has {different}"
    if (plugin := worker.plugins.get(data_name)) is None:
        return "no data", None
    function, task = pickle.loads(packed)
    return "done", plugin.shared.run(function, task)
