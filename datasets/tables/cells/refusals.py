"""The refusals that several readers share, each with the flag that lifts it."""

from ...errors import InputError
from ..language.meanings import is_percentage, is_setup_deviation, meaning_of
from ..language.vocabulary import UNMODELLED
from .sheet import Sheet, quoted


class UnreadFieldError(InputError):
    """Something that would change the plan, and cannot be read as it stands."""


def ignore_flag(name: str) -> str:
    return f'--column "{name}=ignore"'


def skip_flag(sheet: Sheet) -> str:
    return f'--skip "{sheet.tab or sheet.path.name}"'


def unmodelled(place: object, name: str, field: str, flag: str) -> UnreadFieldError:
    """The refusal of something that is understood, and that no plan can honour yet."""
    return UnreadFieldError(
        f"{place}: {quoted(name)} gives {UNMODELLED[field]}, which lotsmith cannot plan with yet; "
        f"to plan without it, give {flag}",
        field=field,
    )


def unread(place: str, name: str, field: str) -> UnreadFieldError:
    """The refusal of a name that means a field, or nearly does, where it cannot be read."""
    if field in UNMODELLED:
        return unmodelled(place, name, field, ignore_flag(name))
    if (meaning := meaning_of(name)) and meaning.field == field:
        cause = f"{quoted(name)} cannot be read here; put it where `lotsmith template` has it,"
    elif is_setup_deviation(name) and not is_percentage(name):
        cause = (
            f"{quoted(name)} is a time, where a share is needed; divide it by the setup time and "
            "call it setup_time_cv,"
        )
    else:
        cause = (
            f"unknown name {quoted(name)}; did you mean {field!r}? Rename it, or give "
            f'--column "{name}={field}"'
        )
    return UnreadFieldError(f"{place}: {cause} or give {ignore_flag(name)}", field=field)


def unclear(place: str, name: str, cause: str) -> UnreadFieldError:
    """The refusal of a name that means no field, over cells that may matter."""
    return UnreadFieldError(
        f'{place}: {quoted(name)} {cause}; say what it holds with --column "{name}=FIELD", or '
        f"give {ignore_flag(name)}"
    )
