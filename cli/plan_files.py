"""A checked plan as a workbook, a text table or a report, by the suffix of the file."""

from collections.abc import Sequence
from pathlib import Path

from ..datasets import InputError, Plan, write
from ..datasets.tables.formats.sources import FOREIGN_SUFFIXES, TEXT_SUFFIXES
from .summaries.plan import PlanFigures

PAGE_SUFFIXES = (".html", ".htm")


def is_for_one_plan(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", *TEXT_SUFFIXES, *PAGE_SUFFIXES)


def require_formats(paths: Sequence[Path], plans: int) -> None:
    for path in paths:
        if path.suffix.lower() in (*FOREIGN_SUFFIXES, ".xlsm", ".pdf"):
            raise InputError(f"{path}: a plan is written as .xlsx, .csv, .tsv, .html or .json")
        if plans > 1 and is_for_one_plan(path):
            raise InputError(
                f"{path}: holds one plan, but there are {plans} instances; "
                "solve them one by one, or write .json"
            )


def without_claims(plan: Plan) -> Plan:
    """Only what a checker can verify: a file's bound, or its word of optimality, is dropped."""
    return Plan(lots=plan.lots, setups=plan.setups, carry_over=plan.carry_over)


def write_plan(figures: PlanFigures, path: Path) -> None:
    if path.suffix.lower() in PAGE_SUFFIXES:
        from .reports.plan import write_plan_report

        write_plan_report(figures, path)
    elif path.suffix.lower() == ".xlsx":
        from .reports.workbook import write_plan_workbook

        write_plan_workbook(figures, path)
    else:
        write(figures.plan, path, instance=figures.instance)
