"""A long text file as a series of short ones, each with the file's header."""

from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from typing import TypeVar

import polars as pl

from ...domain.findings import Finding
from ...domain.settings.sources import Source
from .files import RawTable, find_table, find_tables
from .formats.decoding import BYTES_JUDGED, WESTERN, decode
from .formats.delimited import encoding_findings, read_delimited
from .formats.grid import Grid
from .formats.sections import ROWS_SPLIT
from .formats.unpacking import Content
from .frames import joined_rows
from .mapping.exports import is_expected

_SHORTEST_END = 1 / 8  # of a block. A shorter end may hold only footnotes, so it joins the block before it.

_Item = TypeVar("_Item")


class NeedsWholeFileError(Exception):
    """The batches cannot tell what reading the whole file would give."""


def found(item: _Item | None) -> _Item:
    if item is None:
        raise NeedsWholeFileError
    return item


@dataclass
class TextBlocks:
    """Go through `tables` first. The other methods use what that has shown about each block."""

    content: Content
    source: Source
    size: int
    _seen: list[tuple[dict[str, str], bool]] = field(default_factory=list)  # dialect, and whether uneven

    def tables(self) -> Iterator[RawTable]:
        """None if the file has only one block."""
        content, source, is_known = self.content, self.source, partial(is_expected, self.source)
        top, header_row, rows_before, self._seen = b"", None, 0, []
        for block, following in pairwise(chain(self._blocks(), [b""])):
            if header_row is None and not following:
                return
            grid = read_delimited(content.holding(top + block), source, is_known)
            counts = grid.field_counts
            if grid.dialect["encoding"].startswith(("utf-16", "utf-32")):
                raise NeedsWholeFileError
            if counts is not None and counts.filter(counts > 0).n_unique() == 1:  # Polars may read it whole
                raise NeedsWholeFileError
            self._seen.append((grid.dialect, counts is not None))
            raw = found(find_table(grid, content, source.header_row, is_known, is_end=not following))
            if header_row is None:
                start = replace(grid, cells=grid.cells.head(2 * ROWS_SPLIT))
                if any(
                    "table" in item.dialect
                    for item in find_tables(start, content, source.header_row, is_known)
                ):
                    raise NeedsWholeFileError
                header_row = int(raw.dialect["header_row"])
                # The top of the file has decided these, as it does when the file is read whole.
                delimiter = _delimiter(grid.dialect)
                source = source.model_copy(update={"header_row": header_row, "delimiter": delimiter})
                top = _top(block, grid, header_row)
            elif not following and raw.cells.is_empty() and raw.findings:  # footnotes may start earlier
                raise NeedsWholeFileError
            yield _shifted(raw, rows_before)
            rows_before += grid.cells.height - header_row

    def encoding(self) -> tuple[dict[str, str], list[Finding]]:
        """The encoding of the whole file, if it has to be assumed. A block without accents fits any."""
        if self.source.encoding or all(dialect["encoding"] != WESTERN for dialect, _ in self._seen):
            return {}, []
        judged: list[bytes] = []
        for block, (dialect, _) in zip(self._blocks(), self._seen, strict=True):
            has_accents = not block.isascii()
            if has_accents and dialect["encoding"] != WESTERN:
                raise NeedsWholeFileError
            if (judged or has_accents) and sum(map(len, judged[1:])) < BYTES_JUDGED:
                judged.append(block)
        file = self.content.file
        return {"encoding": WESTERN}, encoding_findings(decode(b"".join(judged), file), file)

    def check_parsers_agree(self, in_spacing: bool) -> None:
        """One short row, such as a footnote, gives the whole file to the `csv` module.

        So a block that Polars has read must have no stray quotation mark or line end. The two also differ
        in a leading space and in "", which matters only where cells are compared as they are written.
        """
        if not any(is_uneven for _, is_uneven in self._seen):
            return
        for block, (dialect, is_uneven) in zip(self._blocks(), self._seen, strict=True):
            if is_uneven or not (in_spacing or b'"' in block or b"\r" in block):
                continue
            mark = rf"\x{ord(_delimiter(dialect)):02x}"
            cell = rf'(?:"(?:[^"]|"")*"|[^"\r\n{mark}]*)'
            text = pl.Series([block.removeprefix(BOM_UTF8).decode("latin-1")])
            if not text.str.contains(rf"\A(?:{cell}(?:{mark}|\r?\n))*{cell}\z").item():
                raise NeedsWholeFileError
            if in_spacing and text.str.contains(rf'(?:\A|[\n{mark}])(?: |""(?:[^"]|\z))').item():
                raise NeedsWholeFileError

    def _blocks(self) -> Iterator[bytes]:
        """Whole rows: a block ends at a line end with an even number of quotation marks before it."""
        rest = b""
        for chunk, following in pairwise(chain(self.content.chunks(self.size), [b""])):
            data = rest + chunk
            if len(following) < _SHORTEST_END * self.size:
                yield data + following
                return
            end = data.rfind(b"\n") + 1
            quotes = data.count(b'"', 0, end) if b'"' in data else 0
            while end and quotes % 2:
                start = data.rfind(b"\n", 0, end - 1) + 1
                quotes, end = quotes - data.count(b'"', start, end), start
            if not end:
                raise NeedsWholeFileError
            yield data[:end]
            rest = data[end:]


def _delimiter(dialect: dict[str, str]) -> str:
    return dialect["delimiter"].replace("tab", "\t")


def _top(block: bytes, grid: Grid, header_row: int) -> bytes:
    """The lines down to the header. Short titles are filled up, so that Polars can read the later blocks."""
    lines = block.split(b"\n", header_row)[:header_row]
    if grid.field_counts is not None:
        counts, mark = grid.field_counts.head(header_row).to_list(), _delimiter(grid.dialect).encode()
        lines = [
            line.removesuffix(b"\r") + mark * (counts[-1] - count if count else 0)
            for line, count in zip(lines, counts, strict=False)
        ]
    top = b"".join(line + b"\n" for line in lines)
    if any(line.count(b'"') % 2 for line in lines):  # a row of several lines
        raise NeedsWholeFileError
    return top


def _shifted(raw: RawTable, rows: int) -> RawTable:
    findings = [
        replace(item, message=joined_rows([item.message], rows)) if item.code == "short_rows" else item
        for item in raw.findings
    ]
    return replace(raw, cells=raw.cells.with_columns(pl.col("source_row") + rows), findings=findings)
