from .. import options


def report(folder: options.RunFolder) -> None:
    """Show the results of a run, finished or not, and write its report.html."""
    from ...evolve.runs.run_folder import RunFolder
    from ..running.runs import present

    with RunFolder(folder) as run:
        run.open()
        present(run)
