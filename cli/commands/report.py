from .. import options


def report(folder: options.RunFolder) -> None:
    """Show the results of a run, finished or not, and write its report.html."""
    from ..runs import present

    present(folder)
