"""Names that planners use for two things. The cells settle which, or else the user must."""

from ...errors import InputError
from ..cells.numbers import readings
from ..cells.series import Series
from ..cells.sheet import quoted, shows_percent
from ..language.meanings import AMOUNT_WORDS, is_percentage, time_units
from ..language.words import words_of


def settled(series: Series) -> Series:
    """The series under the field that it is sure to hold."""
    if series.field == "production_rate":
        return _speed(series)
    if series.field not in ("demand_sd", "max_lot") or not any(c != "" for c in series.cells):
        return series
    # A grid of items and periods has its field from the name of its sheet.
    is_grid = bool(series.periods and series.periods.is_listed)
    name = (series.sheet.tab or series.sheet.path.stem) if is_grid else series.header
    if not name:  # the user has said what it is
        return series
    if series.field == "demand_sd":
        return _spread(series, name, is_grid)
    if "batch" in "".join(words_of(name)):
        remedy = "name it 'max lot'" if is_grid else f'give --column "{name}=max_lot"'
        otherwise = "remove it" if is_grid else f'give --column "{name}=ignore"'
        raise InputError(
            f"{series.place(0)}: {quoted(name)} may allow several batches in a period, but max_lot "
            f"is the most units that a whole period may make; if that is meant, {remedy}, "
            f"and if not, {otherwise}"
        )
    return series


def _speed(series: Series) -> Series:
    """Units per time, which give the time per unit."""
    if series.header and not time_units(series.header):
        return series
    return series._replace(field="unit_time", is_rate=True)


def _spread(series: Series, name: str, is_grid: bool) -> Series:
    """A deviation in units, or as a share of demand."""
    if is_percentage(name):
        return series._replace(field="demand_cv", header="%")
    if any(map(shows_percent, series.cells)):
        for index, cell in enumerate(series.cells):
            if not shows_percent(cell) and any(readings(cell).values()):
                cause = f"{quoted(cell)} stands among percentages; write all of them in one way"
                raise series.error(index, cause)
        return series._replace(field="demand_cv")
    words = words_of(name)
    if "error" in "".join(words) and AMOUNT_WORDS.isdisjoint(words):
        remedy = (
            "write percentages for a share, or name it 'demand sd' for units"
            if is_grid
            else f'give --column "{name}=demand_cv" if 0.2 means 20% of demand, or '
            f'--column "{name}=demand_sd" if it means 0.2 units'
        )
        raise InputError(f"{series.place(0)}: {quoted(name)} could be a share or units; {remedy}")
    return series
