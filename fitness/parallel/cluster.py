"""The [cluster] section of a settings file: a Dask scheduler to join, or batch jobs to start."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ...datasets.record import Record

#: These go into a job script as they are, so they hold nothing that a shell would act on.
Word = Annotated[str, Field(pattern=r"^[\w.,:@/+=-]+$")]
Line = Annotated[str, Field(pattern=r"^[^\r\n]+$")]
TLS_FILES = ("tls_ca_file", "tls_cert", "tls_key")
NO_MEMORY_REQUEST = "none"


class Cluster(Record):
    """Where workers run. Keys that are wrong, or do not go together, raise `InputError`."""

    #: The address of a running scheduler, or its scheduler file.
    scheduler: str | None = None
    tls_ca_file: str | None = None
    tls_cert: str | None = None
    tls_key: str | None = None

    #: The batch system through which to start workers. All further keys need it.
    system: Literal["slurm", "pbs", "sge", "lsf", "oar", "moab"] | None = None
    workers: int = Field(default=1, ge=1, le=100_000, strict=True)
    workers_per_job: int = Field(default=1, ge=1, le=10_000, strict=True)
    memory_per_worker: str = Field(default="1GB", pattern=r"^[1-9]\d*(\.\d+)? ?[MG]i?B$")
    #: The site's name for the memory of one core, under SGE and OAR.
    memory_resource: Annotated[str, Field(pattern=r"^\w+$")] | None = None
    #: The site's name for the cores of one machine, under SGE.
    parallel_environment: Word | None = None
    walltime: Annotated[str, Field(pattern=r"^\d[\d:-]*$")] | None = None
    queue: Word | None = None
    account: Word | None = None
    #: The network interface on which other machines reach the driver. Without it, loopback.
    interface: Word | None = None
    #: The workers' interpreter, by default at the same path as the driver's.
    python: Line | None = None
    #: Shell commands that a job runs before its workers, and further lines of its header.
    prologue: tuple[str, ...] = ()
    directives: tuple[Line, ...] = ()
    log_directory: Word | None = None

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.scheduler and self.system:
            raise ValueError("give either scheduler, to join a cluster, or system, to start one")
        if not self.system and (keys := self.model_fields_set - {"scheduler", *TLS_FILES}):
            raise ValueError(f'{min(keys)}: needs a batch system, such as system = "slurm"')
        if self.parallel_environment and self.system != "sge":
            raise ValueError(f"parallel_environment: is for sge, not for {self.system}")
        if self.memory_resource and self.system not in ("sge", "oar"):
            raise ValueError(f"memory_resource: is for sge and oar, not for {self.system}")
        missing = [key for key in TLS_FILES if getattr(self, key) is None]
        if 0 < len(missing) < len(TLS_FILES):
            raise ValueError(f"{missing[0]}: is missing; TLS needs {', '.join(TLS_FILES)}")
        if self.interface and missing:
            raise ValueError(
                "interface: lets everyone on that network run code as you, unless TLS is set; "
                f"add {', '.join(TLS_FILES)}"
            )
        return self

    @property
    def has_tls(self) -> bool:
        """Whether the three files for TLS are given."""
        return self.tls_cert is not None

    def relative_to(self, folder: Path) -> Self:
        """With the paths of a settings file in `folder` made absolute."""
        paths: dict[str, Any] = {key: getattr(self, key) for key in TLS_FILES if self.has_tls}
        if self.scheduler and is_scheduler_file(self.scheduler):
            paths["scheduler"] = self.scheduler
        return self.replace(
            **{
                key: str((folder / Path(path).expanduser()).absolute())
                for key, path in paths.items()
            }
        )

    def joining(self, scheduler: str) -> "Cluster":
        """The same keys for TLS, with another scheduler and no batch jobs."""
        return Cluster(scheduler=scheduler, **{key: getattr(self, key) for key in TLS_FILES})


def is_scheduler_file(scheduler: str) -> bool:
    """Whether `scheduler` names a file, and not an address such as tcp://host:8786 or host:8786."""
    return "://" not in scheduler and not scheduler.rpartition(":")[2].isdigit()
