"""Excel and OpenDocument workbooks."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce

import fastexcel
import polars as pl

from ....domain.errors import InputError, Problem
from . import limits
from .grid import Grid, numbered
from .unpacking import Content, zip_parts

_FILLED_CELL_COLUMN = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)\d+"[^>]*(?<!/)>')
_FILLED_ROW = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d{4,12})"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[ >][^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class Workbook:
    """A workbook's sheets as grids of text, whose first cell is A1."""

    def __init__(self, content: Content) -> None:
        self.file = content.file
        self._rows: dict[str, list[tuple[str | None, ...]]] = {}
        data = content.read()
        self.format = self._checked_format(content, data)
        with self._refusing_damage():
            self._reader = fastexcel.read_excel(data)
            self.sheet_names: list[str] = self._reader.sheet_names

    def is_visible(self, name: str) -> bool:
        with self._refusing_damage():
            return self._reader.load_sheet(name, header_row=None, n_rows=0).visible == "visible"

    def rows(self, name: str) -> list[tuple[str | None, ...]]:
        if name not in self._rows:
            self._rows[name] = self.grid(name).cells.drop("source_row").rows()
        return list(self._rows[name])

    def grid(self, name: str) -> Grid:
        """Dates are written as 2020-12-31, numbers in full, and failed formulas as #N/A or #ERROR."""
        dialect = {"format": self.format, "sheet": name}
        with self._refusing_damage():
            sheet = self._load(name, "string")
            if not sheet.width:
                return Grid(numbered(pl.DataFrame(schema={"0": pl.String})), dialect)
            first = sheet.selected_columns[0].absolute_index
            limits.check_columns(self.file, first + sheet.width)
            batch, errors = sheet.to_arrow_with_errors()
            # Text rounds a number to nine decimals. Only numbers and booleans load as booleans.
            numbers, truths = self._load(name, "float").to_polars(), self._load(name, "boolean").to_polars()
        texts = pl.DataFrame(batch)
        # All columns end to end, since a call on each is slow in a wide sheet.
        text, number, truth = (pl.concat(each.get_columns()) for each in (texts, numbers, truths))
        is_number = truth.is_not_null() & number.is_not_null() & ~text.is_in(["true", "false"])
        digits = number.cast(pl.String).str.strip_suffix(".0")
        cells = digits.zip_with(is_number, text.str.replace(r"^(\d{4}-\d\d-\d\d) 00:00:00$", "${1}"))
        columns = [pl.Series(str(at), [None] * texts.height, pl.String) for at in range(first)]
        is_stored_number = {}
        for at in range(texts.width):
            name, place = str(first + at), (at * texts.height, texts.height)
            columns.append(cells.slice(*place).alias(name))
            rows = is_number.slice(*place).arg_true() + 1
            is_stored_number[name] = pl.col("source_row").is_in(rows.implode())
        for error in errors.errors if errors else ():
            row, column = error.offset_position
            columns[first + column].scatter(row, "#N/A" if "(NA)" in error.detail else "#ERROR")
        return Grid(numbered(pl.DataFrame(columns)), dialect, is_stored_number=is_stored_number)

    def _load(self, name: str, dtype: fastexcel.DType) -> fastexcel.ExcelSheet:
        return self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)

    def _checked_format(self, content: Content, data: bytes) -> str:
        if not data.startswith(b"PK"):
            return "xls"
        names = set()
        for name, part in zip_parts(content, data):
            names.add(name)
            if name.startswith("xl/worksheets/"):
                self._check_sheet(part)
        return "ods" if "content.xml" in names else "xlsx"

    def _check_sheet(self, xml: bytes) -> None:
        """A sheet is held as a full rectangle, so one stray far cell would take all the memory."""
        letters = max(set(_FILLED_CELL_COLUMN.findall(xml)), key=lambda item: (len(item), item), default=b"")
        width = reduce(lambda total, letter: total * 26 + letter - ord("A") + 1, letters[:8], 0)
        limits.check_columns(self.file, width)
        if width * max(map(int, set(_FILLED_ROW.findall(xml))), default=0) > limits.SHEET_CELLS:
            raise limits.over_limit(self.file, "the used range of a sheet", f"{limits.SHEET_CELLS:,} cells")
        if formula := _UNCALCULATED.search(xml):
            message = f"the formula in cell {formula[1].decode()} was saved without its result"
            raise InputError(Problem(message, "Open the workbook in a spreadsheet and save it.", self.file))

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A panic in the Rust reader arrives as a BaseException whose class cannot be imported.
            if not isinstance(error, fastexcel.FastExcelError) and type(error).__name__ != "PanicException":
                raise
            reason = str(error).partition("\n")[0][:100]
            message = f"is not a workbook that can be read, or is locked with a password ({reason})"
            raise InputError(
                Problem(message, "Save it again as xlsx, with no password.", self.file)
            ) from None
