"""Which files in `inputs/` and `assets/` are plainly no tables. A refresh lists them, and goes on."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import pairwise
from pathlib import Path, PurePosixPath

from ...domain.errors import InputError
from ...domain.paths import plain_path
from ...transforms.read.formats.decoding import decode

_DOCUMENTS = (
    ".pdf .doc .docx .docm .dotx .odt .rtf .pages .ppt .pptx .pptm .odp .vsdx .dwg .dxf .msg .eml .ics .vcf "
    ".png .jpg .jpeg .gif .svg .tif .tiff .bmp .webp .heic .ico .mp3 .wav .m4a .mp4 .mov .avi .wmv "
    ".lnk .url .webloc .py .pyc .ipynb .r .rmd .sh .bat .cmd .ps1 .exe .dll .msi .md5 .sha1 .sha256 .sha512"
)
# What macOS, Windows and download sites leave beside a file.
_SYSTEM_FILES = re.compile(r"icon\r|.*[:\uf03a](zone\.identifier|com\.[a-z.]+)|(md5|sha\d+)sums(\.txt)?")
_UNFINISHED = (".crdownload", ".part", ".partial", ".filepart", ".download")
_BACKUPS = ("~", ".bak", ".orig", ".xlk")
_NOTES = re.compile(r"notes?|readme|licen[cs]e|copying|changelog|notice|todo")
_LONGEST_PROSE_BYTES = 200_000
_DELIMITERS = ",;|\t"
_RARE_DELIMITERS = "~^:#!"  # a [[sources]] entry can name them
_LIST_MARK = re.compile(r"^\s*(?:\d{1,2}[.)]|[-*•])\s+")
_ADDRESS = re.compile(r"\bhttps?://[^\s,;|]+")
_NUMBER_IN_A_SENTENCE = re.compile(r"(?<![^\s(€$£])\d{1,3}(?:,\d+)+(?=[.%]?\s+[^\W\d]|\s?[%€]|[.,;)]\s|\.$)")
_WITHOUT_A_SPACE = re.compile(r"[,;](?![\"'”]?(?:\s|$))|[|\t]")  # a sentence has a space after its commas
_FIGURE_IN_A_CELL = re.compile(r'[,;|\t]"?[\d.-]+"?([,;|\t]|$)')
_FIGURE = re.compile(r"[\s\"]*[-+]?\d(?:[\d\s.,:/'-]*\d)?[\s\"]*")


def why_skipped(path: Path, label: str, ignored: Sequence[str]) -> str | None:
    """None for any file that could be a table: if it cannot be read, the refresh must stop."""
    name = PurePosixPath(plain_path(label))
    if any(fnmatchcase(text, plain_path(pattern)) for pattern in ignored for text in (str(name), name.name)):
        return "it matches ignore_files under [quality]"
    name = PurePosixPath(name.name.lower())
    if name.suffix in _UNFINISHED:  # its last figure may be cut short
        return "it is an unfinished download"
    if name.name.endswith(_BACKUPS):  # it can hold rows that were deleted on purpose
        return "it is an editor's backup"
    is_text = name.suffix in ("", ".txt", ".text", ".rst", ".markdown") or bool(
        _NOTES.fullmatch(name.stem) and name.suffix in (".html", ".htm")
    )
    if (
        name.suffix in _DOCUMENTS.split()
        or _SYSTEM_FILES.fullmatch(name.name)
        or (is_text and _is_prose(path, name.stem))
    ):
        return "it is not a table"
    return None


def _is_prose(path: Path, stem: str) -> bool:
    try:
        with path.open("rb") as file:
            data = file.read(_LONGEST_PROSE_BYTES)
        text = decode(data, path.name, is_whole=False).text
    except (OSError, InputError):
        return False
    if len(data) == _LONGEST_PROSE_BYTES or "\0" in text or re.match(r'\s*(\{|\[\s*[\[{"\]])', text):
        return False
    lines = [
        _NUMBER_IN_A_SENTENCE.sub("0", _ADDRESS.sub("address", _LIST_MARK.sub("", line))).strip(" \t")
        for line in text.splitlines()
        if line.strip()
    ]
    # Under the name of a note, it takes a figure that fills a whole cell to make a row.
    sign = _FIGURE_IN_A_CELL if _NOTES.fullmatch(stem) else _WITHOUT_A_SPACE
    if any(re.search(r"\d", line) and sign.search(line) for line in lines):
        return False
    return not any(_could_be_rows(*pair) for pair in pairwise(lines))


def _could_be_rows(above: str, line: str) -> bool:
    """Whether both lines split into cells alike, and `line` has a figure."""
    if (
        re.search(r"\d", line)
        and len(_WITHOUT_A_SPACE.findall(line)) == len(_WITHOUT_A_SPACE.findall(above)) > 1
    ):
        return True
    for delimiter in _DELIMITERS + _RARE_DELIMITERS:
        cells, width = line.split(delimiter), above.count(delimiter) + 1
        least = 2 if delimiter in _DELIMITERS else 3
        is_short = all(len(cell.split()) <= 3 for cell in cells)  # then the row may lack its last cells
        fits = len(cells) == width or (is_short and len(cells) < width)
        if len(cells) >= least and fits and any(map(_FIGURE.fullmatch, cells)):
            return True
    words = line.split()  # columns that only spaces set apart
    figures = sum(bool(_FIGURE.fullmatch(word)) for word in words)
    return len(words) == len(above.split()) and figures >= max(2, len(words) / 2)
