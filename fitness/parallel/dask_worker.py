"""What runs on a Dask worker. Tasks arrive as bytes, and are unpacked once versions agree."""

import pickle
from typing import Any, Literal

from distributed import WorkerPlugin, get_worker

from ..versions import differences
from .parcel import Parcel

Reply = tuple[Literal["done", "no data", "other version"], Any]


class Delivery(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every present and future worker, once."""

    def __init__(self, parcel: Parcel) -> None:
        self.name, self.parcel = parcel.name, parcel


def run_task(packed: bytes, *, parcel: str, driver: str) -> Reply:
    """Run one task on the worker that calls this.

    Args:
        packed: The pickled function and its arguments.
        parcel: The name of the shared data.
        driver: The driver's versions, as `name=version` with spaces between.

    Returns:
        "done" with the result, "no data" if the shared data is not here, or "other version" with
            the difference.
    """
    worker = get_worker()
    if different := differences(dict(pair.split("=") for pair in driver.split())):
        return "other version", f"the worker {worker.address} has {different}"
    if (delivery := worker.plugins.get(parcel)) is None:
        return "no data", None
    function, task = pickle.loads(packed)
    return "done", function(delivery.parcel.contents, *task)
