"""Results to stdout, progress and warnings to stderr. Nothing printed is read as markup."""

import csv
import json
import logging
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from io import TextIOWrapper
from typing import TYPE_CHECKING, Any

from ..domain.lazy import lazy_import
from ..domain.text import cell, spreadsheet_safe

if TYPE_CHECKING:
    from rich import console as rich_console
    from rich import text as rich_text

    from ..reports.content.listing import Listing
else:
    rich_console, rich_text = lazy_import("rich.console"), lazy_import("rich.text")

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_USUAL_DIGITS = 3
_NARROWEST_TEXT = 40  # characters to which a column of text may be folded


def note(message: str) -> None:
    print(message, file=sys.stderr)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    if output_format == "json":
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    elif output_format == "csv":
        if isinstance(sys.stdout, TextIOWrapper):  # Windows would change the line breaks inside a cell
            sys.stdout.reconfigure(newline="")
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(spreadsheet_safe, columns))
        writer.writerows(map(spreadsheet_safe, row) for row in rows)
    else:
        print_table(columns, rows, digits=6)


def print_fitted(columns: Sequence[str], rows: Sequence[Sequence[Any]], digits: int = 6) -> None:
    """A table if it fits the terminal. Otherwise a block for each row, with a line for each column."""
    width, texts = shutil.get_terminal_size((120, 24)).columns, _texts(columns, rows, digits)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    before_last = sum(widths[:-1]) + 2 * len(widths[:-1])
    if before_last + widths[-1] <= width or not rows:
        print_table(columns, rows, digits)
    elif before_last + _NARROWEST_TEXT <= width:
        print_table(columns, rows, digits, wrap=True)
    else:
        indent = max(map(len, texts[0])) + 2
        for number, row in enumerate(texts[1:], 1):
            print(f"-- Row {number:,} of {len(rows):,} ".ljust(min(width, 60), "-"))
            for name, text in zip(texts[0], row, strict=True):
                lines = textwrap.wrap(text, max(20, width - indent), break_on_hyphens=False)
                print((name.ljust(indent) + ("\n" + " " * indent).join(lines)).rstrip())


def print_json(document: Any) -> None:
    print(json.dumps(_plain(document), indent=2, default=str, allow_nan=False))


def print_table(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = _USUAL_DIGITS, wrap: bool = False
) -> None:
    """Aligned columns. A cell is never cut; with `wrap`, the last column is folded to fit the terminal."""
    rows = list(rows)
    texts = _texts(columns, rows, digits)
    widths = [max(len(row[at]) for row in texts) for at in range(len(columns))]
    numeric = [any(isinstance(row[at], int | float | Decimal) for row in rows) for at in range(len(columns))]
    indent = sum(widths[:-1]) + 2 * len(widths[:-1])
    if wrap:
        widths[-1] = min(
            widths[-1], max(_NARROWEST_TEXT, shutil.get_terminal_size((120, 24)).columns - indent)
        )
    texts.insert(1, ["-" * width for width in widths])
    for row in texts:
        if wrap:
            row[-1] = ("\n" + " " * indent).join(textwrap.wrap(row[-1], widths[-1]))
        padded = (
            text.rjust(width) if is_number else text.ljust(width)
            for text, width, is_number in zip(row, widths, numeric, strict=True)
        )
        print("  ".join(padded).rstrip())


def print_labelled(label: str, sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(f"{label}: {_CONTROL.sub('?', sentence)}")


def print_listing(listing: "Listing", rest: str) -> None:
    """`rest` says where the rows that were left out can be seen."""
    print(listing.title)
    print_table(listing.columns, listing.rows, wrap=True)
    if listing.more:
        print(f"... and {listing.more:,} more {rest}.")


@contextmanager
def progress() -> Iterator[None]:
    """Show the `railrisk` logger: progress as a spinner on a terminal, all else as plain lines."""
    logger, handler = logging.getLogger("railrisk"), logging.StreamHandler(sys.stderr)
    with ExitStack() as stack:
        if sys.stderr.isatty():
            console = rich_console.Console(stderr=True)
            status = stack.enter_context(console.status(""))
            handler.emit = lambda record: (console.print if record.levelno > logging.INFO else status.update)(
                rich_text.Text(record.getMessage())
            )
        logger.setLevel(logging.INFO)
        logger.propagate = False
        logger.addHandler(handler)
        stack.callback(logger.removeHandler, handler)
        yield


def _texts(columns: Sequence[str], rows: Iterable[Sequence[Any]], digits: int) -> list[list[str]]:
    """The heading and the rows, with each cell as one line of harmless text."""
    return [
        [_CONTROL.sub("?", " ".join(_cell(value, digits).splitlines())) for value in row]
        for row in (columns, *rows)
    ]


def _cell(value: Any, digits: int) -> str:
    """Beyond three digits, a number gets no zeros at its end: 96.1 is not shown as 96.1000."""
    if isinstance(value, float) and digits > _USUAL_DIGITS:
        digits = next((few for few in range(1, digits) if float(f"{value:.{few}g}") == value), digits)
    return cell(value, digits)


def _plain(value: Any) -> Any:
    """JSON has no decimals, and no infinity or NaN: those two become text."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Decimal):
        return float(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
