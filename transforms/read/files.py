"""A file as a table of text cells, before any meaning is given to it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.findings import Finding
from ...domain.settings.sources import FileOptions
from ...domain.text import some_of
from .formats import layout, limits, sections
from .formats.decoding import decode
from .formats.delimited import read_delimited
from .formats.grid import Grid
from .formats.structured import read_json, read_parquet
from .formats.unpacking import SAMPLE_BYTES, Content, unpack
from .formats.workbooks import Workbook
from .frames import name_rows

DETECT = FileOptions()
_LONGEST_NOTE_SHOWN = 200
_NOTES_SHOWN = 20


@dataclass(frozen=True)
class RawTable:
    """`source_row` counts as a spreadsheet does, from the top of the file; in Parquet and JSON, records do.

    A column without a header is named by its position, as `column_1`; a repeated header gets `_2`, `_3`.
    """

    file: str
    cells: pl.DataFrame  # the file's own columns as text, and `source_row`
    dialect: dict[str, str]
    rows_skipped: int = 0  # under the header: empty rows, notes, and the header again
    findings: list[Finding] = field(default_factory=list)
    is_stored_number: dict[str, pl.Expr] = field(default_factory=dict)
    repeated: tuple[str, ...] = ()  # headers that stand over more than one column
    has_stray_text: bool = False  # what stands to the right of the last header is no part of a shifted row
    titles: tuple[str, ...] = ()  # the text above the header
    is_unquoted: bool = False  # as in `Grid`

    @property
    def headers(self) -> list[str]:
        return self.cells.columns[:-1]

    @property
    def part(self) -> str:
        """Which table of its file this is, in words; empty if the format holds only one."""
        return ", ".join(
            f"{key} {self.dialect[key]}" for key in ("member", "sheet", "table") if key in self.dialect
        )

    def number_text(self, header: str) -> pl.Expr:
        """A column to be read as numbers. A stored fraction gets an exponent, so 1.234 has one meaning."""
        text = pl.col(header)
        if header not in self.is_stored_number:
            return text
        is_fraction = self.is_stored_number[header] & text.str.contains(r"\.\d+$")
        return pl.when(is_fraction).then(text + "e0").otherwise(text)


def _nothing_is_known(header: str) -> bool:
    return False


def read_raw(
    path: Path,
    label: str,
    options: FileOptions = DETECT,
    is_known: Callable[[str], bool] = _nothing_is_known,
) -> RawTable:
    """The one table of a file, in any format. `is_known` tells the headers that are expected."""
    tables = read_tables(path, label, options, is_known)
    expected = [table for table in tables if any(map(is_known, table.headers))] or tables
    if len(expected) > 1:
        message = f"holds several tables ({'; '.join(table.part for table in expected)})"
        raise InputError(Problem(message, "Keep only one of them in the file.", label))
    return expected[0]


def read_tables(
    path: Path,
    label: str,
    options: FileOptions = DETECT,
    is_known: Callable[[str], bool] = _nothing_is_known,
) -> list[RawTable]:
    """Every table of a file: one for each visible sheet of a workbook and each file of a zip archive."""
    tables = [
        table
        for content in unpack(path, label, options.member)
        for grid in _grids(content, options, is_known)
        for table in find_tables(grid, content, options.header_row, is_known)
    ]
    if not tables:
        raise InputError(Problem("is empty", "Export it again, or move it away.", label))
    return tables


def first_text(content: Content) -> str:
    """The start of a text file, to tell what it is. Empty if it cannot be decoded."""
    try:
        return decode(content.head, content.file, is_whole=len(content.head) < SAMPLE_BYTES).text
    except InputError:
        return ""


def _grids(content: Content, options: FileOptions, is_known: Callable[[str], bool]) -> Iterator[Grid]:
    match content.format:
        case "text":
            yield read_delimited(content, options, is_known)
        case "json":
            yield read_json(content, options.encoding)
        case "parquet":
            yield read_parquet(content)
        case "workbook":
            workbook = Workbook(content)
            yield from map(workbook.grid, _sheets(workbook, options.sheet))


def _sheets(workbook: Workbook, wanted: str | int | None) -> list[str]:
    names = workbook.sheet_names
    if wanted is None:
        return [name for name in names if workbook.is_visible(name)]
    chosen = [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]
    if not chosen and isinstance(wanted, int):
        chosen = names[wanted - 1 : wanted]
    if not chosen:
        remedy = f"Use one of: {', '.join(names)}."
        raise InputError(
            Problem("there is no such sheet", remedy, workbook.file, key="sheet", value=str(wanted))
        )
    return chosen


def find_tables(
    grid: Grid, content: Content, header_row: int | None, is_known: Callable[[str], bool]
) -> list[RawTable]:
    """Each of the tables that stand below each other in a grid, or else the one at `header_row`."""
    found = []
    if grid.names is None and grid.cells.width > 1:
        top = grid.cells.head((header_row or 0) + sections.ROWS_SPLIT).drop("source_row").rows()
        found = sections.find_sections(top, is_known, header_row - 1 if header_row else None)
    if len(found) < 2:
        return [table] if (table := find_table(grid, content, header_row, is_known)) else []
    tables = []
    ends = [*(section.start for section in found[1:]), grid.cells.height]
    for section, end in zip(found[:1] if header_row else found, ends, strict=False):
        dialect = grid.dialect | {"table": f"at row {section.header + 1}"}
        part = replace(grid, cells=grid.cells[section.start : end], dialect=dialect)
        tables += filter(None, [find_table(part, content, section.header + 1, is_known)])
    if not header_row:
        return tables
    rows = name_rows(pl.Series([section.header + 1 for section in found[1:]]))
    message = (
        f"{content.file}: the table at header_row = {header_row} was read. Other tables follow it, with "
        f"their headers in {rows}, and each needs a [[sources]] entry of its own to be read."
    )
    finding = Finding("unused_sheets", message, source_file=content.file)
    return [replace(table, findings=[*table.findings, finding]) for table in tables]


def find_table(
    grid: Grid, content: Content, header_row: int | None, is_known: Callable[[str], bool], is_end: bool = True
) -> RawTable | None:
    """The rows under the header, without the notes around them. None if the grid is empty.

    Unless `is_end`, the file goes on below the grid, so its last rows are no footnotes.
    """
    file, cells, dialect = content.file, grid.cells, content.dialect | grid.dialect
    if cells.width == 1:
        return None
    _check_field_lengths(cells, file)
    header, notes, above, rows_under_header = grid.names, [], [], cells.height
    if header is None:
        before = cells["source_row"][0] - 1 if cells.height else 0
        top = (
            cells.head(header_row - before if header_row else layout.ROWS_SEARCHED).drop("source_row").rows()
        )
        at = header_row - before - 1 if header_row else layout.find_header(top, is_known)
        if at is None or not top:
            return None
        if at >= len(top) or not layout.filled(top[at]):
            raise InputError(Problem("there is no header in that row", "Correct header_row.", file, at + 1))
        if not header_row and (other := sections.foreign_header(top[:at], is_known)) is not None:
            message = f"this is a second header, with another delimiter than the one in row {other + 1}"
            remedy = "The file was joined from two exports. Put each of them in inputs/ as a file of its own."
            raise InputError(Problem(message, remedy, file, at + 1))
        above, header, cells = top[:at], top[at], cells.slice(at + 1)
        rows_under_header, dialect = cells.height, dialect | {"header_row": str(before + at + 1)}
        bottom = cells.tail(layout.ROWS_SEARCHED if is_end else 0).drop("source_row").rows()
        footer = layout.count_footer(bottom, len(layout.filled(header)))
        notes, cells = top[:at] + bottom[len(bottom) - footer :], cells.head(cells.height - footer)
    texts = {str(at): (name or "").strip() for at, name in enumerate(header)}
    padding = layout.padding_rows(cells, texts)
    if padding.len():
        cells = cells.filter(~pl.col("source_row").is_in(padding.implode()))
    names = _column_names(texts, cells)
    return RawTable(
        file,
        cells.select(*names, "source_row").rename(names),
        dialect,
        rows_under_header - cells.height,
        grid.findings + _note_findings(notes, file) + _short_row_findings(grid, cells, texts, file),
        {names[column]: test for column, test in grid.is_stored_number.items() if column in names},
        tuple(name for name, count in Counter(texts.values()).items() if name and count > 1),
        grid.field_counts is None and _has_gap_after_headers(texts, names),
        tuple(" ".join(cells) for row in above if (cells := layout.filled(row))),
        grid.is_unquoted,
    )


def _has_gap_after_headers(header: dict[str, str], names: dict[str, str]) -> bool:
    """A shifted row would fill the column that follows the last header."""
    return str(max((int(column) for column, text in header.items() if text), default=0) + 1) not in names


def _column_names(header: dict[str, str], cells: pl.DataFrame) -> dict[str, str]:
    """A distinct name for each column, leaving out those with neither a header nor content."""
    names: dict[str, str] = {}
    taken = {"source_row"}
    for column, text in header.items():
        if not text and not (cells[column].str.strip_chars() != "").any():
            continue
        # Polars takes "*" and "^...$" for patterns.
        stem = " ".join(text.split()).lstrip("^") if text.strip("*^") else f"column_{int(column) + 1}"
        name, count = stem, 1
        while name in taken:
            count += 1
            name = f"{stem}_{count}"
        names[column] = name
        taken.add(name)
    return names


def _check_field_lengths(cells: pl.DataFrame, file: str) -> None:
    is_long = pl.any_horizontal(pl.exclude("source_row").str.len_bytes() > limits.FIELD_BYTES)
    if (row := cells.select(pl.col("source_row").filter(is_long).min()).item()) is not None:
        raise limits.long_field(file, row)


def _short_row_findings(grid: Grid, cells: pl.DataFrame, header: dict[str, str], file: str) -> list[Finding]:
    """A row that ends early may only lack empty cells, or have lost one in the middle, or be cut off."""
    if grid.field_counts is None:
        return []
    width = max((int(column) + 1 for column, text in header.items() if text), default=0)
    rows = cells["source_row"].filter(grid.field_counts.gather(cells["source_row"] - 1) < width)
    message = f"{file}: fewer fields than the header has, in {name_rows(rows)}. The last were read as empty."
    return [Finding("short_rows", message, source_file=file)] if rows.len() else []


def _note_findings(rows: Sequence[layout.Row], file: str) -> list[Finding]:
    """A title or a footnote can change what the figures mean ("in thousands"), so it is shown."""
    notes = [" ".join(layout.filled(row)) for row in rows]
    shown = [
        repr(note[:_LONGEST_NOTE_SHOWN]) for note in notes if note and not note.lower().startswith("sep=")
    ]
    message = (
        f"{file}: the text above and below the table was not read as data: {some_of(shown, _NOTES_SHOWN)}."
    )
    return [Finding("text_around_table", message, source_file=file)] if shown else []
