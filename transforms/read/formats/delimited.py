"""CSV and its kin. Polars reads a regular file; the slower `csv` module reads or faults the rest."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from pathlib import Path

import polars as pl

from ....domain.errors import InputError, Problem
from ....domain.findings import Finding
from ....domain.settings.sources import FileOptions
from . import limits
from .decoding import Decoded, decode
from .grid import Grid, numbered
from .unpacking import SAMPLE_BYTES, Content

# In order of preference: a comma also turns up inside numbers and names, a tab hardly ever.
_DELIMITERS = {"\t": "tab", ";": ";", "|": "|", ",": ","}
_SAMPLE_ROWS = 200
_BATCH_ROWS = 50_000
_SHARE_OF_BEST = 0.7
_END_PADDING = "\x1a\x00"
_BEFORE_EMPTY_LINE = re.compile(rb"\n(?=\n)")

csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD_BYTES))


def read_delimited(content: Content, options: FileOptions, is_known: Callable[[str], bool]) -> Grid:
    file, is_whole = content.file, len(content.head) < SAMPLE_BYTES
    decoded = decode(content.head, file, options.encoding, is_whole)
    sample = decoded.text
    if re.match(r"\s*<(\?xml|!doctype|html|table)", sample, re.IGNORECASE):
        remedy = "If it is an error page, download it again. If it is a table, save it as xlsx or CSV."
        raise InputError(Problem("is a web page or XML, not a table", remedy, file))
    delimiter = options.delimiter or _sniff(sample, is_known)
    width = max(map(len, _sample_rows(sample, delimiter)), default=1)
    limits.check_columns(file, width)
    if not is_whole and not re.search("[\r\n]", sample):
        raise limits.long_field(file, 1)

    has_padded_quotes = ' "' in sample and re.search(rf'(?:{re.escape(delimiter)}|^|\n) +"', sample)
    is_regular = not has_padded_quotes and not re.search(r"\r(?!\n|\Z)", sample)
    cells, counts = None, None
    is_unquoted = content.data is not None and b'"' not in content.data
    if is_regular and decoded.encoding == "utf-8":
        cells = _read_regular(content.path or content.read(), content.chunks(), delimiter, width, is_unquoted)
    if cells is None:
        decoded = decode(content.read(), file, options.encoding)
        text = decoded.text.rstrip(_END_PADDING)
        if is_regular and decoded.encoding != "utf-8":
            cells = _read_regular(data := text.encode(), [data], delimiter, width)
        if cells is None:
            cells, counts = _read_irregular(text, delimiter, file)
    name = _DELIMITERS.get(delimiter, delimiter)
    dialect = {"format": "csv", "encoding": decoded.encoding, "delimiter": name}
    findings = encoding_findings(decoded, file)
    return Grid(numbered(cells), dialect, findings=findings, field_counts=counts, is_unquoted=is_unquoted)


def _sniff(sample: str, is_known: Callable[[str], bool]) -> str:
    """The delimiter that Excel's `sep=` line declares, or gives known headers, or rows of equal length."""
    if declared := re.match(r'"?sep=([^\w"\r\n])"?[\r\n]', sample, re.IGNORECASE | re.ASCII):
        return declared[1] if declared[1].isascii() else ","
    known, even, usual = {}, {}, {}
    for delimiter in _DELIMITERS:
        every = _sample_rows(sample, delimiter)
        rows = [row for row in every if len(row) > 1]
        known[delimiter] = max((sum(map(is_known, row[: limits.COLUMNS])) for row in rows[:30]), default=0)
        width, even[delimiter] = max(Counter(map(len, rows)).items(), key=itemgetter(1), default=(0, 0))
        usual[delimiter] = {at for at, row in enumerate(every) if len(row) == width}
    if max(known.values()) > 1:
        return max(known, key=known.__getitem__)
    best = max(even.values())
    likely = [item for item in even if even[item] > _SHARE_OF_BEST * best]

    def is_inside_values(item: str) -> bool:
        """Another delimiter splits each of its rows evenly too, and also the header just above them."""
        rows = usual[item] | {min(usual[item]) - 1}
        return any(rows <= usual[other] for other in likely if other != item)

    return next((item for item in likely if not is_inside_values(item)), ",")


def _sample_rows(sample: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows.extend(islice(reader, _SAMPLE_ROWS))
    return rows


def _read_regular(
    source: Path | bytes, chunks: Iterable[bytes], delimiter: str, width: int, is_unquoted: bool = False
) -> pl.DataFrame | None:
    """None unless every row, but for empty lines, has `width` fields."""
    try:
        cells = pl.read_csv(
            source,
            has_header=False,
            separator=delimiter,
            quote_char=None if is_unquoted else '"',
            schema={str(at): pl.String for at in range(max(width, 1))},
            missing_columns="insert",
            glob=False,
        )
    except (pl.exceptions.PolarsError, OSError):
        return None
    if not cells.to_series(-1).has_nulls():
        return cells
    # Polars fills up a short row without a word, so the delimiters are counted.
    # An empty line has none. It reads like a line of empty fields, so only the bytes tell the two apart.
    has_empty_rows = cells.select(pl.all_horizontal(pl.all().is_null()).any()).item()
    between, empty_lines, is_quoted, end = 0, 0, False, b"\n"
    for chunk in chunks:
        between += chunk.count(delimiter.encode())
        is_quoted = is_quoted or b'"' in chunk
        if has_empty_rows:
            lines = end + chunk.replace(b"\r", b"")
            empty_lines, end = empty_lines + len(_BEFORE_EMPTY_LINE.findall(lines)), lines[-1:]
    if is_quoted:
        between -= sum(cells.select(pl.all().str.count_matches(delimiter, literal=True).sum()).row(0))
    if is_quoted and empty_lines:
        text = pl.all().str.replace_all("\r", "", literal=True)
        inside = text.str.count_matches("\n", literal=True) - text.str.count_matches("\n+")
        empty_lines -= sum(cells.select(inside.sum()).row(0))
    return cells if between == (cells.height - empty_lines) * (width - 1) else None


def _read_irregular(text: str, delimiter: str, file: str) -> tuple[pl.DataFrame, pl.Series]:
    """Stray quotation marks, spaces around quoted fields, rows of any length and old Macintosh line ends."""
    # Both patterns start with the quotation mark and then look back, which is searched far more quickly.
    text = re.sub(rf'"(?<!"") +(?={re.escape(delimiter)}|\r|\n|\Z)', '"', text)
    # A field such as: "Old Mill" sidings. Its quotation marks are part of its text.
    mark = re.escape(delimiter)
    opens_with_quote = rf'"(?<![^{mark}\r\n]")[^"{mark}\r\n]+"[^"{mark}\r\n][^{mark}\r\n]*'
    text = re.sub(opens_with_quote, _as_quoted_field, text)
    rows, batches = _rows(text, delimiter, file), [pl.DataFrame(schema={"0": pl.String})]
    counts: list[int] = []
    while batch := list(islice(rows, _BATCH_ROWS)):
        counts += map(len, batch)
        width = max(1, *map(len, batch))
        limits.check_columns(file, width)
        fields = pl.Series([field for row in batch for field in (*row, *[""] * (width - len(row)))])
        fields = fields.replace("", None)
        batches.append(pl.DataFrame({str(at): fields.gather_every(width, at) for at in range(width)}))
    return pl.concat(batches, how="diagonal"), pl.Series(counts, dtype=pl.Int32)


def _as_quoted_field(found: re.Match[str]) -> str:
    """With an odd number of quotation marks it is left as it is, to be refused."""
    return found[0] if found[0].count('"') % 2 else '"' + found[0].replace('"', '""') + '"'


def _rows(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    count = 0
    try:
        for row in reader:
            count += 1
            yield row
    except csv.Error as error:
        if "limit" in str(error):
            raise limits.long_field(file, count + 1) from None
        message = "a quotation mark opens a field and does not close it, or the file is cut short"
        remedy = 'Close the field, and double any quotation mark inside it ("").'
        raise InputError(Problem(message, remedy, file, count + 1)) from None


def encoding_findings(decoded: Decoded, file: str) -> list[Finding]:
    if decoded.assumed_word is None:
        return []
    message = (
        f"{file} is not UTF-8, and was read as Western European Windows text. If {decoded.assumed_word!r} is "
        f'spelt right, confirm with encoding = "{decoded.encoding}" under [[sources]]; if not, name its own.'
    )
    return [Finding("encoding_assumed", message, source_file=file)]
