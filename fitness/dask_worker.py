"""What runs on a Dask worker. Tasks arrive as bytes, and are unpacked once versions agree."""

import pickle
from typing import Any, Literal

from distributed import WorkerPlugin, get_worker

from .parcel import Parcel
from .versions import differences

Reply = tuple[Literal["done", "no data", "other version"], Any]


class Delivery(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every present and future worker, once."""

    def __init__(self, parcel: Parcel) -> None:
        self.name, self.parcel = parcel.name, parcel


def run_task(packed: bytes, *, parcel: str, driver: str) -> Reply:
    worker = get_worker()
    if different := differences(dict(pair.split("=") for pair in driver.split())):
        return "other version", f"the worker {worker.address} has {different}"
    if (delivery := worker.plugins.get(parcel)) is None:
        return "no data", None
    function, task = pickle.loads(packed)
    return "done", function(delivery.parcel.contents, *task)
