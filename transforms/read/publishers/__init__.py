"""Files in a publisher's own layout, which are read with no settings."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ....domain.errors import InputError, Problem
from ....domain.settings import Settings
from ....domain.settings.sources import Source
from ..files import RawTable, first_text, read_tables
from ..formats.structured import parquet_names
from ..formats.unpacking import Content, unpack
from ..formats.workbooks import Workbook
from ..reading import Reading
from . import annex, data_browser, era, form54, form55, form55a, itf
from . import eurostat_formats as formats
from .eurostat import read_dataset
from .filters import filtered
from .headers import Spellings, squeezed

_LINES_SEARCHED = 30
_ANNEX_LINES = 300  # the articles of the Decision may be pasted above its annex
_SHEETS_SEARCHED = 3

TableReader = Callable[[RawTable, Source], list[Reading]]
Reader = Callable[[], list[Reading]]


@dataclass(frozen=True)
class _Layout:
    read: TableReader
    is_column: Callable[[str], bool]
    stand_ins: Spellings = field(default_factory=dict)  # for `filters.filtered`


def read_published(path: Path, label: str, settings: Settings) -> list[Reading] | None:
    """None if it is not a publisher's file."""
    source = settings.source_for(label)
    readers = [_reader(path, content, source) for content in unpack(path, label, source.member)]
    if not any(readers):
        return None
    if not all(readers):
        remedy = "Unpack it, or choose the files in it with member under [[sources]]."
        raise InputError(Problem("the archive holds a publisher's files and others", remedy, label))
    return [reading for read in readers if read for reading in read()]


def _reader(path: Path, content: Content, source: Source) -> Reader | None:
    """How to read this content, told from its first lines."""
    name = content.member or content.file
    if content.format == "workbook":
        workbook = Workbook(content)
        if era.is_csi_workbook(workbook):
            return lambda: era.read_csi_workbook(workbook, source)
        starts = [workbook.rows(sheet)[:_ANNEX_LINES] for sheet in workbook.sheet_names[:_SHEETS_SEARCHED]]
        if annex.is_annex(" ".join(filter(None, row)) for start in starts for row in start):
            return lambda: [annex.read_annex(content, source)]
        tops = [start[:_LINES_SEARCHED] for start in starts]
        if any(map(data_browser.is_data_sheet, tops)):
            return lambda: [read_dataset(data_browser.read_workbook(workbook), name, source)]
        lines = ["\t".join(cell or "" for cell in row) for top in tops for row in top]
    elif content.format == "parquet":
        lines = ["\t".join(parquet_names(content))]
    elif content.format == "json":
        if formats.is_json_stat(content):
            return lambda: [read_dataset(formats.read_json_stat(content), name, source)]
        lines = [first_text(content)]
    else:
        lines = first_text(content).splitlines()[:_ANNEX_LINES]
        if annex.is_annex(lines):
            return lambda: [annex.read_annex(content, source)]
        lines = lines[:_LINES_SEARCHED]

    layout = _layout(lines, name)
    if layout is None:
        return None

    def read_all() -> list[Reading]:
        tables = read_tables(
            path, content.file, source.model_copy(update={"member": content.member}), layout.is_column
        )
        wanted = [table for table in tables if _layout(["\t".join(table.headers)], name)] or tables[:1]
        chosen = [filtered(table, source, layout.stand_ins) for table in wanted]
        return [item for table in chosen for item in _with_file_notes(layout.read(table, source), table)]

    return read_all


def _layout(lines: Iterable[str], name: str) -> _Layout | None:
    """The layout of the first line that is a publisher's header."""

    def as_eurostat(parse: Callable[[RawTable], list[formats.Dataset]]) -> TableReader:
        return lambda table, source: [read_dataset(dataset, name, source) for dataset in parse(table)]

    for line in lines:
        cells = list(set(re.split(r'[,;\t|"]', line)))
        headers = set(map(squeezed, cells))
        if form54.is_header(headers):
            return _Layout(lambda table, source: [form54.read_form54(table, source)], form54.is_column)
        if form55.is_header(headers):
            return _Layout(form55.read_traffic_and_segments, form55.is_column, form55.STAND_INS)
        if form55a.is_header(headers):
            return _Layout(form55a.read_form55a, form55a.is_column, form55a.STAND_INS)
        if formats.is_tsv_corner(line):
            return _Layout(as_eurostat(lambda table: [formats.read_tsv(table)]), formats.is_tsv_corner)
        if formats.is_sdmx_header(cells):
            return _Layout(as_eurostat(formats.read_sdmx_datasets), formats.is_sdmx_column)
        if itf.is_sdmx_header(cells):
            return _Layout(itf.read_sdmx, itf.is_column)
        if itf.is_oecd_stat_header(headers):
            return _Layout(itf.read_oecd_stat, itf.is_column)
    return None


def _with_file_notes(readings: list[Reading], table: RawTable) -> list[Reading]:
    return [
        replace(
            reading,
            dialect=table.dialect | reading.dialect,
            rows_filtered=reading.rows_filtered + table.rows_skipped,
            findings=(table.findings if reading is readings[0] else []) + reading.findings,
        )
        for reading in readings
    ]
