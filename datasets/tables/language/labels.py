"""What the label of a period says about its place in time."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from .words import without_brackets, words_of

DATE_ORDERS = ("dmy", "mdy", "ymd")
#: The key of a reading that is a label's only one.
CERTAIN = "certain"
#: The kinds whose value is the ordinal of their first day.
DATED = ("date", "dated week", "dated month", "dated quarter")
#: The kinds without a year, and after how many they start again.
CIRCLES = {"week": 52, "month": 12, "quarter": 4, "day of year": 366}
WEEK_WORDS = "w|wk|week|cw|kw|woche|kalenderwoche|sem|semana|semaine|settimana|s"
#: English, German, Spanish, French, Italian, Portuguese and Dutch.
MONTHS = (
    "january januar janner enero janvier gennaio janeiro januari",
    "february februar febrero fevrier febbraio fevereiro februari",
    "march marz maerz mrz marzo mars marco maart mrt",
    "april abril avril aprile",
    "may mai maj mayo maggio maio mei",
    "june juni junio juin giugno junho",
    "july juli julio juillet luglio julho",
    "august agosto aout augustus",
    "september septiembre septembre settembre setembro",
    "october oktober octubre octobre ottobre outubro",
    "november noviembre novembre novembro",
    "december dezember diciembre decembre dicembre dezembro",
)
_MONTH_NUMBERS = {
    spelling: number
    for number, names in enumerate(MONTHS, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_TIME = re.compile(r"[t ]\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^((mon|tues?|wed|wednes|thu|thurs?|fri|sat|satur|sun)(day)?|w/[ce]),? ")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_SERIAL_ZERO = date(1899, 12, 30).toordinal()


class Point(NamedTuple):
    kind: str
    value: int


Readings = dict[str, Point]


@lru_cache(maxsize=16384)
def label_readings(label: str) -> Readings:
    """Every way to read a label, under a key that is the same for labels read the same way."""
    if len(label) > 60:
        return {}
    text = without_brackets(unicodedata.normalize("NFKC", label)).strip().lower()
    text = _WEEKDAY.sub("", _TIME.sub("", text))
    if numeric := _NUMERIC_DATE.fullmatch(text):
        return _numeric_date(*numeric.groups())
    spaced = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", " ".join(words_of(text)))
    tokens = [token for token in re.findall(r"[0-9]+|[^\W\d]+", spaced) if token != "de"]
    numbers = [token for token in tokens if token.isdigit()]
    words = [token for token in tokens if not token.isdigit()]
    if len(words) > 1 and words[0] in ("demand", "forecast", "qty", "fy"):
        words = words[1:]
    if len(words) == 1 and words[0] in _MONTH_NUMBERS:
        return _named_month(_MONTH_NUMBERS[words[0]], numbers)
    if len(words) == 1 and re.fullmatch(f"{WEEK_WORDS}|q", words[0]) and 0 < len(numbers) < 3:
        return _week_or_quarter("quarter" if words[0] == "q" else "week", numbers, tokens)
    if words in ([], ["m"], ["p"]) and (found := _digits(numbers)):
        return found
    is_counted = len(numbers) == 1 and len(words) < 3 and len(numbers[0]) < 10
    return {"number": Point("number", int(numbers[0]))} if is_counted else {}


def stem_of(label: str) -> str:
    """What the labels of one numbered run have in common."""
    return re.sub(r"\d+", "", "".join(words_of(without_brackets(label))))


def is_calendar_label(label: str) -> bool:
    """Whether a label is a date, week, month or quarter, and could not just as well be a code."""
    kinds = {point.kind for point in label_readings(label).values()}
    return bool(kinds - {"number"}) and not label.isdigit()


def _valid(kind: str, **makers: Callable[[], date]) -> Readings:
    found = {}
    for key, make in makers.items():
        with suppress(ValueError, OverflowError):
            found[key] = Point(kind, make().toordinal())
    return found


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + 2000 * (len(digits) == 2)


def _numeric_date(first: str, mark: str, middle: str, last: str) -> Readings:
    found = _valid(
        "date",
        dmy=lambda: date(_year(last), int(middle), int(first)),
        mdy=lambda: date(_year(last), int(first), int(middle)),
        ymd=lambda: date(_year(first), int(middle), int(last)),
    )
    if len(first) == 4:
        return {CERTAIN: found["ymd"]} if "ymd" in found else {}
    # No country puts the month first between points, and only dashes follow a short year.
    unheard_of = {".": ("mdy", "ymd"), "/": ("ymd",), "-": ()}[mark]
    return {key: point for key, point in found.items() if key not in unheard_of} or found


def _named_month(month: int, numbers: list[str]) -> Readings:
    if not numbers:
        return {CERTAIN: Point("month", month)}
    if len(numbers) == 1:  # "Feb 27" is a month or a day
        (number,) = numbers
        in_year = _valid("dated month", month=lambda: date(_year(number), month, 1))
        # Year 4 is a leap year, so that every day has a place.
        for day in _valid("", day=lambda: date(4, month, int(number))).values():
            in_year["day"] = Point("day of year", day.value - date(3, 12, 31).toordinal())
        return in_year
    day_digits, year = numbers[1::-1] if len(numbers[0]) == 4 else numbers[:2]
    return _valid("date", certain=lambda: date(_year(year), month, int(day_digits)))


def _week_or_quarter(kind: str, numbers: list[str], tokens: list[str]) -> Readings:
    if len(numbers) == 1:
        number = int(numbers[0])
        is_round = 1 <= number <= CIRCLES[kind] + (kind == "week")
        return {"number": Point(kind if is_round else "number", number)}
    is_year_first = len(numbers[0]) == 4 or (tokens[0].isdigit() and len(numbers[1]) < 4)
    year, count = numbers if is_year_first else numbers[::-1]
    if kind == "quarter":
        return _valid("dated quarter", certain=lambda: date(_year(year), 3 * int(count) - 2, 1))
    return _valid("dated week", certain=lambda: date.fromisocalendar(_year(year), int(count), 1))


def _digits(numbers: list[str]) -> Readings:
    """20270215, 202707, 2027-07, 07/2027, and a spreadsheet's count of days."""
    if len(numbers) == 1 and re.fullmatch(r"20\d{6}", digits := numbers[0]):
        return _valid("date", certain=lambda: date.fromisoformat(digits))
    if len(numbers) == 1 and re.fullmatch(r"[3-6]\d{4}", numbers[0]):
        return {"serial": Point("date", _SERIAL_ZERO + int(numbers[0]))}
    if len(numbers) == 1 and re.fullmatch(r"20\d{4}", numbers[0]):
        numbers = [numbers[0][:4], numbers[0][4:]]
    if len(numbers) != 2 or max(map(len, numbers)) != 4:
        return {}
    count, year = sorted(map(int, numbers))
    as_month = _valid("dated month", month=lambda: date(year, count, 1))
    return as_month | _valid("dated week", week=lambda: date.fromisocalendar(year, count, 1))
