"""Asking a batch system which jobs it still has. dask-jobqueue only submits and cancels them."""

import getpass
import os
import re
import subprocess
from collections.abc import Collection
from typing import NamedTuple

from .cluster import Cluster

SECONDS_FOR_AN_ANSWER = 60


class _Listing(NamedTuple):
    #: It prints a line for each job, which begins with the job's number.
    command: tuple[str, ...]
    #: The states of a job that is listed, but will never run again.
    ended: frozenset[str]


def _listing(cluster: Cluster, jobs: Collection[str]) -> _Listing:
    """Most are asked for the user's jobs, because they fail when asked for one that is gone."""
    user = getpass.getuser()
    # SLURM lists the jobs on another of a site's clusters only where that one is named.
    elsewhere = [
        word
        for directive in cluster.directives
        if directive.startswith(("-M", "--cluster=", "--clusters"))
        for word in directive.split()
    ]
    slurm = ("squeue", "-h", "-a", "-u", user, "-o", "%i %T", *elsewhere)
    command, ended = {
        "slurm": (slurm, "COMPLETED FAILED CANCELLED"),
        "pbs": (("qstat", "-u", user), "C F"),
        "sge": (("qstat", "-u", user), "Eqw"),
        "lsf": (("bjobs", "-a", "-w"), "DONE EXIT"),
        "oar": (("oarstat", "-s", *(w for job in jobs for w in ("-j", job))), "Terminated Error"),
        "moab": (("showq", "-u", user), "Completed Removed"),
    }[cluster.system or ""]
    return _Listing(command, frozenset(ended.split()))


def live_jobs(cluster: Cluster, jobs: Collection[str]) -> set[str]:
    """Those of the jobs, given by their numbers, that are queued or running.

    Raises:
        OSError: The batch system gave no answer.
    """
    command, ended = _listing(cluster, jobs)
    # A user's preferences for the listing could hide jobs.
    env = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    try:
        answer = subprocess.run(
            command,
            capture_output=True,
            text=True,
            errors="replace",
            stdin=subprocess.DEVNULL,
            env=env,
            timeout=SECONDS_FOR_AN_ANSWER,
            check=True,
        )
    except (OSError, subprocess.SubprocessError) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "stderr", None) or "no answer"
        raise OSError(f"{command[0]}: {' '.join(str(cause).split())}") from None
    live = set()
    for words in filter(None, map(str.split, answer.stdout.splitlines())):
        number = re.search(r"\d+", words[0])  # PBS writes 17.server, and Moab writes Moab.17
        # A queue may be named like a state, but it comes earlier in PBS's line.
        states = words[-2:] if cluster.system == "pbs" else words[1:5]
        if number and not ended.intersection(states):
            live.add(number[0])
    return live.intersection(jobs)
