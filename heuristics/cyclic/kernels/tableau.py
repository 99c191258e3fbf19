"""Linear equations in solved form, as in the simplex method.

Each row is a basic variable and each column a non-basic one. An entry is the change in the row's
variable for a unit change in the column's, so a move along columns keeps every equation true.
"""

from typing import NamedTuple

from ...jit.basics import HUGE, Buffer, kernel, positive

ROWS, COLUMNS = 0, 1
#: An exchange on a smaller entry would spoil the equations.
SAFE_PIVOT = 1e-5


class Tableau(NamedTuple):
    #: The numbers of rows and columns in use.
    size: Buffer
    entries: Buffer
    row_variable: Buffer
    column_variable: Buffer
    # By variable:
    value: Buffer
    lower: Buffer
    #: The coefficients of one linear function, such as an equation or a gradient.
    linear: Buffer
    direction: Buffer
    #: By column: the slope of that function.
    slope: Buffer


@kernel
def reset(tableau: Tableau, variables: int) -> None:
    """Variables at their bound of 0, and no equations."""
    tableau.size[ROWS], tableau.size[COLUMNS] = 0, variables
    for variable in range(variables):
        tableau.column_variable[variable] = variable
        tableau.value[variable] = tableau.lower[variable] = tableau.linear[variable] = 0.0


@kernel
def variable_count(tableau: Tableau) -> int:
    return tableau.size[ROWS] + tableau.size[COLUMNS]  # type: ignore[no-any-return]


@kernel
def find_slopes(tableau: Tableau) -> None:
    """Write `linear` in terms of the columns, and clear it."""
    columns = tableau.size[COLUMNS]
    for column in range(columns):
        tableau.slope[column] = tableau.linear[tableau.column_variable[column]]
    for row in range(tableau.size[ROWS]):
        weight = tableau.linear[tableau.row_variable[row]]
        if weight != 0.0:
            for column in range(columns):
                tableau.slope[column] += weight * tableau.entries[row, column]
    for variable in range(variable_count(tableau)):
        tableau.linear[variable] = 0.0


@kernel
def clear_direction(tableau: Tableau) -> None:
    for variable in range(variable_count(tableau)):
        tableau.direction[variable] = 0.0


@kernel
def add_to_direction(tableau: Tableau, column: int, amount: float) -> None:
    tableau.direction[tableau.column_variable[column]] += amount
    for row in range(tableau.size[ROWS]):
        tableau.direction[tableau.row_variable[row]] += amount * tableau.entries[row, column]


@kernel
def advance(tableau: Tableau, step: float) -> None:
    for variable in range(variable_count(tableau)):
        tableau.value[variable] += step * tableau.direction[variable]


@kernel
def exchange(tableau: Tableau, pivot_row: int, pivot_column: int) -> None:
    """Make the row's variable non-basic, and the column's basic."""
    entries, columns = tableau.entries, tableau.size[COLUMNS]
    inverse = 1.0 / entries[pivot_row, pivot_column]
    for column in range(columns):
        entries[pivot_row, column] *= -inverse
    entries[pivot_row, pivot_column] = inverse
    for row in range(tableau.size[ROWS]):
        weight = entries[row, pivot_column]
        if row != pivot_row and weight != 0.0:
            entries[row, pivot_column] = 0.0
            for column in range(columns):
                entries[row, column] += weight * entries[pivot_row, column]
    leaving = tableau.row_variable[pivot_row]
    tableau.row_variable[pivot_row] = tableau.column_variable[pivot_column]
    tableau.column_variable[pivot_column] = leaving


@kernel
def impose(tableau: Tableau, total: float, preferred: int) -> None:
    """Add the equation `linear` · `value` = `total`, solved for `preferred` if that is stable."""
    for variable in range(variable_count(tableau)):
        total -= tableau.linear[variable] * tableau.value[variable]
    find_slopes(tableau)
    new_row, last = tableau.size[ROWS], tableau.size[COLUMNS] - 1
    chosen, best = 0, 0.0
    for column in range(last + 1):
        tableau.entries[new_row, column] = tableau.slope[column]
        favour = 1e6 if tableau.column_variable[column] == preferred else 1.0
        if favour * abs(tableau.slope[column]) > best:
            chosen, best = column, favour * abs(tableau.slope[column])
    clear_direction(tableau)
    add_to_direction(tableau, chosen, 1.0)
    advance(tableau, total / tableau.slope[chosen])
    # The equation's error becomes a column, and goes because it must stay 0.
    tableau.size[ROWS] += 1
    exchange(tableau, new_row, chosen)
    for row in range(new_row + 1):
        tableau.entries[row, chosen] = tableau.entries[row, last]
    tableau.column_variable[chosen] = tableau.column_variable[last]
    tableau.size[COLUMNS] = last


@kernel
def fastest(tableau: Tableau) -> float:
    speed = 0.0
    for variable in range(variable_count(tableau)):
        speed = max(speed, abs(tableau.direction[variable]))
    return speed


@kernel
def _closing(tableau: Tableau, variable: int, overdraft: float) -> tuple[float, float]:
    """A variable's distance from its bound, and its speed toward it."""
    room, speed = tableau.value[variable] - tableau.lower[variable], tableau.direction[variable]
    return (-room, speed) if room < -overdraft else (positive(room), -speed)


@kernel
def longest_step(tableau: Tableau, tolerance: float, is_feasible: bool) -> tuple[float, int]:
    """How far `direction` goes until a variable meets its bound, and which one does.

    Of those that meet theirs within `tolerance` the fastest is taken, as Harris does. While the
    point is infeasible, a bound can be met from below, and slow variables may cross theirs.
    """
    limit, overdraft = HUGE, HUGE if is_feasible else 10.0 * tolerance
    slowest = (1e-12 if is_feasible else SAFE_PIVOT) * fastest(tableau)
    for variable in range(variable_count(tableau)):
        room, speed = _closing(tableau, variable, overdraft)
        if speed > slowest and room < HUGE and room + tolerance < limit * speed:
            limit = (room + tolerance) / speed
    longest, blocker = HUGE, -1
    for variable in range(variable_count(tableau)):
        room, speed = _closing(tableau, variable, overdraft)
        if speed > slowest and room < HUGE and room <= limit * speed:
            longest, blocker, slowest = room / speed, variable, speed
    return longest, blocker


@kernel
def row_of(tableau: Tableau, variable: int) -> int:
    """The variable's row, or -1 if it is not basic."""
    for row in range(tableau.size[ROWS]):
        if tableau.row_variable[row] == variable:
            return row
    return -1


@kernel
def downhill(tableau: Tableau, column: int) -> float:
    """The slope that the column offers in a direction that its bound allows."""
    variable, slope = tableau.column_variable[column], tableau.slope[column]
    return abs(slope) if slope < 0.0 or tableau.value[variable] > tableau.lower[variable] else 0.0


@kernel
def make_feasible(tableau: Tableau, tolerance: float) -> float:
    """Phase one of the simplex method. Returns by how much variables stay below their bounds."""
    shortfall = 0.0
    for _ in range(10 * variable_count(tableau)):
        shortfall = 0.0
        for variable in range(variable_count(tableau)):
            if tableau.value[variable] < tableau.lower[variable] - tolerance:
                shortfall += tableau.lower[variable] - tableau.value[variable]
                tableau.linear[variable] = -1.0
        if shortfall == 0.0:
            break
        find_slopes(tableau)
        entering, steepest = -1, SAFE_PIVOT
        for column in range(tableau.size[COLUMNS]):
            if downhill(tableau, column) > steepest:
                entering, steepest = column, downhill(tableau, column)
        if entering < 0:
            break
        clear_direction(tableau)
        add_to_direction(tableau, entering, 1.0 if tableau.slope[entering] < 0.0 else -1.0)
        step, blocker = longest_step(tableau, 0.1 * tolerance, False)
        if blocker < 0:
            break
        advance(tableau, step)
        tableau.value[blocker] = tableau.lower[blocker]
        if row_of(tableau, blocker) >= 0:
            exchange(tableau, row_of(tableau, blocker), entering)
    return shortfall
