"""Where the table is in a grid: the header, the rows under it, and the titles and notes around them."""

import re
from collections.abc import Callable, Sequence
from statistics import median_high

import polars as pl

from ..cells.words import starts_within

Row = Sequence[str | None]

ROWS_SEARCHED = 100
_SHARE_OF_FULL_ROW = 0.7
_NOTE = re.compile(
    r"[*©†¹²³]|#(?![0-9])|\(\w\)\s|\[\w\]\s|\d\)\s|"
    r"(sources?|notes?|notas?|fonte|fonti|fuentes?|quellen?|hinweise?|anmerkung(en)?|remarques?|stand|nb)\s*:",
    re.IGNORECASE,
)


def filled(row: Row) -> list[str]:
    return [text for cell in row if cell and (text := cell.strip())]


def find_header(rows: Sequence[Row], is_known: Callable[[str], bool]) -> int | None:
    """The position of the first row with the most known headers, else of the first that is about full."""
    cells = [filled(row) for row in rows]
    if not any(cells):
        return None
    full = median_high(len(row) for row in cells if row)
    first_full = next(at for at, row in enumerate(cells) if len(row) >= _SHARE_OF_FULL_ROW * full)
    known = [len(set(filter(is_known, row))) for row in cells]
    best = known.index(max(known))
    # Labels in the data, such as "Date" or "Total", must not displace a header with few known names.
    if known[best] > 1 and (best <= first_full or known[best] > len(cells[best]) / 2):
        return best
    if len(cells[first_full]) == 1:
        return next((at for at, row in enumerate(cells) if len(row) > 1), first_full)
    return first_full


def count_footer(rows: Sequence[Row], width: int) -> int:
    """How many of the last `rows` are notes or empty. A note is marked as one, or is prose on its own."""
    count = 0
    for row in reversed(rows):
        cells = filled(row)
        is_prose = len(cells) == 1 and re.search(r"[^\W\d]{2}.*[ :]", cells[0]) and not _is_cut_row(cells[0])
        is_note = cells and (is_prose or (_NOTE.match(cells[0]) and len(cells) < max(width, 2)))
        if cells and not (is_note and width > 1):
            break
        count += 1
    return count


def _is_cut_row(text: str) -> bool:
    """A row of data written with another delimiter."""
    return len(re.findall(r"[,;\t|]\S", text)) > 1


def padding_rows(cells: pl.DataFrame, header: dict[str, str]) -> pl.Series:
    """The `source_row` of rows that are empty or repeat the header, as in files that were joined."""

    def text(column: str) -> pl.Expr:
        return pl.col(column).fill_null("").str.strip_chars(" \t\r\n\xa0\ufeff\x1a\x00")

    # One column first: few rows pass it, so the others are hardly looked at.
    first = next(iter(header))
    is_data = starts_within(pl.col(first), "!", "~") & ~pl.col(first).str.starts_with(header[first] or " ")
    candidates = cells.filter(~is_data.fill_null(False))
    if candidates.is_empty():
        return candidates["source_row"]
    is_empty = pl.all_horizontal(text(column) == "" for column in header)
    is_header = pl.all_horizontal(text(column) == name for column, name in header.items())
    return candidates.filter(is_empty | is_header)["source_row"]
