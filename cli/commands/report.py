from .. import options


def report(folder: options.RunFolder) -> None:
    """Show a run's results, and write its report.html again."""
    from ...evolve import read_run
    from ..reports.run import write_run_report
    from .evolve import show_run

    run = read_run(folder)
    write_run_report(run)
    show_run(run)
