"""The keys of a `[[sources]]` entry that a file's format or layout does not use."""

from pathlib import Path

from ...domain.settings.sources import Source
from .formats.unpacking import unpack
from .reading import Reading

_NOT_FOR_PUBLISHERS = ("fill_down", "missing", "period", "swapped_dates")


def unused_options(
    path: Path, source: Source, readings: list[Reading], is_published: bool
) -> tuple[str, ...]:
    """Each would have chosen or changed figures, so the user must learn that it did not."""
    tables = [reading.dialect for reading in readings if "header_row" in reading.dialect]
    is_unused = {
        "member": source.member is not None and not unpack(path, readings[0].file, source.member)[0].member,
        "sheet": source.sheet is not None and not any("sheet" in dialect for dialect in tables),
        "header_row": source.header_row is not None and not tables,
    } | {key: is_published and bool(getattr(source, key)) for key in _NOT_FOR_PUBLISHERS}
    return tuple(key for key in is_unused if is_unused[key])
