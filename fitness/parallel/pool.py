"""What the workers ask of a pool of processes, on this machine or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from ...datasets import LotsmithError

Result = TypeVar("Result")
#: The arguments of one call, after the shared data.
Task = tuple[Any, ...]


class WorkerError(LotsmithError):
    """The workers cannot do a task, although any one of them may be lost without harm.

    A task keeps killing its workers, the Dask scheduler is lost, a worker has other versions of the
    software, or all batch jobs die before they join. An interrupted run can be resumed.
    """


class Pool(Protocol):
    #: More tasks even out the workers' loads, and each costs time to send.
    tasks_per_worker: int

    def run(
        self, function: Callable[..., Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result]]:
        """Call `function(shared, *task)`, and yield each task's number and result when it ends.

        Raises `WorkerError` if the workers keep failing, and passes on what a task raises.
        """

    def close(self) -> None:
        """Free what the workers hold for this pool."""
