"""CSV and TSV files, in whatever encoding and with whatever separator."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import chain
from pathlib import Path

from ...errors import InputError
from ..cells.limits import MOST_CELLS, require_within
from ..cells.notes import Notes
from ..cells.sheet import Cell, Sheet, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251")
_SEPARATORS = "\t;,|"
#: A line after the last, which only an unclosed quote takes in.
_END = "end"
_SAMPLE = 200_000
_FOREIGN_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f\xa0][^\x00-@\[-`{-\x7f\xa0]*")
_ORDINARY_SIGNS = re.compile("[€£°µ®™©§·×½¼¾ºª«»„“”‘’–—…´]|(?<=m)[²³]$|^[¥¿¡±]")  # noqa: RUF001


def read_text_table(path: Path, raw: bytes, encoding: str | None, notes: Notes) -> Sheet:
    text = _decoded(path, raw, encoding, notes).rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, row {line}: holds a NUL character; save it as CSV or XLSX")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    cells = text.count(separator) + max(text.count("\n"), text.count("\r"))
    require_within(path, cells, MOST_CELLS, "cells", "export fewer rows or columns")
    lines = chain(io.StringIO(text, newline=""), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows: list[tuple[Cell, ...]] = []
    try:
        for row in reader:
            rows.append(tuple(map(str.strip, row)))
    except csv.Error as error:
        raise InputError(
            f"{path}, row {len(rows) + 1}: invalid CSV: {error}; look for an unclosed quote"
        ) from None
    sheet = Sheet(path, None, rows, separator)
    if rows.pop() != (_END,):
        column = len(row) - 1
        raise sheet.error(len(rows), column, "opens a quote that is never closed; close it")
    if reader.line_num > len(rows) + 1:
        _refuse_swallowed_rows(sheet, separator)
    return sheet


def _refuse_swallowed_rows(sheet: Sheet, separator: str) -> None:
    """An unclosed quote makes one cell of the rows below it."""
    full = max(map(len, sheet.rows[:50])) - 1
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if any(line.count(separator) >= max(full, 1) for line in str(cell).splitlines()[1:]):
                raise sheet.error(row, column, "opens a quote that takes in the next row; close it")


def _separator(sample: str) -> str:
    """The one that splits the most lines, and of those the one that splits them most evenly."""
    lines = re.sub(r'(?<![^\t;,| \r\n])"[^"]*"', "", sample).splitlines()[:200]

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(line.count(separator) for line in lines if separator in line)
        return widths.total(), max(widths.values(), default=0)

    return max(_SEPARATORS, key=fit)


def _decoded(path: Path, raw: bytes, encoding: str | None, notes: Notes) -> str:
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if not marked and 4 * abs(even - odd) > len(raw[:400]):
        marked = "utf-16-be" if even > odd else "utf-16-le"
    if not marked:
        # Text in a code page is next to never valid UTF-8, so one flag can serve a mixed folder.
        with suppress(UnicodeDecodeError):
            return raw.decode()
    name = marked or encoding or "utf-8"
    try:
        return raw.decode(name)
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
    lenient = raw.decode(errors="replace")
    is_damaged_utf8 = len(re.findall("[^\0-\x7f\ufffd]", lenient)) > lenient.count("\ufffd")
    if not (marked or encoding or is_damaged_utf8):
        for page in _likeliest_first(raw):
            with suppress(UnicodeDecodeError):
                text = raw.decode(page)
                words = list(dict.fromkeys(_FOREIGN_WORD.findall(text[:_SAMPLE])))
                if sum(not _is_spelt_well(word, page) for word in words) <= len(words) / 10:
                    example = f", as in {quoted(words[0])}" if words else ""
                    notes.remarks.append(f"text taken as {page}{example} (else give --encoding)")
                    return text
    raise InputError(
        f"{path}, row {line}: is not valid {name.removesuffix('-sig').upper()}; save the file as "
        "UTF-8, or name its encoding, as in --encoding cp1250"
    )


def _likeliest_first(raw: bytes) -> list[str]:
    """chardet names a page for any bytes at all, so the spelling still has to bear it out."""
    import chardet  # only text that is not Unicode should wait for it

    # Rows of numbers would drown the few words that tell the pages apart.
    words = dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", raw[:_SAMPLE]))
    found = chardet.detect(
        b" ".join(words), include_encodings=_CODE_PAGES, no_match_encoding="cp1252"
    )
    likeliest = codecs.lookup(found["encoding"] or "cp1252").name
    return sorted(_CODE_PAGES, key=lambda page: page != likeliest)


def _is_spelt_well(word: str, page: str) -> bool:
    """Text in the wrong code page has signs inside words, or words of nothing but accents."""
    if page != "cp1251" and len(word) > 2 and not re.search("[A-Za-z]", word):
        return False
    signs = "[«»№]" if page == "cp1251" else _ORDINARY_SIGNS
    for part in re.sub(signs, " ", word).split():
        if not part.isalpha():
            return False
        if page == "cp1251":
            has_one_script = part.isascii() or not re.search("[A-Za-z]", part)
            if not has_one_script or not (part.isupper() or part[1:] == part[1:].lower()):
                return False
        elif re.search(r"[^\0-\x7f]{5}", part):
            return False
    return True
