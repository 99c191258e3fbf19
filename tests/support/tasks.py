"""Tasks for the tests of workers, apart from all that would make a worker slow to start."""

import os
import signal


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(_, mark, value):
    if value == 3 and not mark.exists():
        mark.touch()
        die()
    return value


def die_on_three(_, value):
    return die() if value == 3 else value


def visit(shared):
    """Which process this is, and how many tasks have met its copy of the shared list."""
    shared.append(None)
    return os.getpid(), len(shared)


def thread_limit(_):
    return os.environ.get("OPENBLAS_NUM_THREADS"), os.environ.get("OMP_NUM_THREADS")
