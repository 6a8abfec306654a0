"""Bytes to text."""

import codecs
import re
from dataclasses import dataclass

from ....domain.errors import InputError, Problem

WESTERN = "cp1252"
BYTES_JUDGED = 1 << 20  # from the first accent, to tell whether the text is Western European
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,30}[^\x00-\x7f][A-Za-z\x80-\U0010ffff]{0,30}")
# What Greek, Cyrillic, Polish, DOS and Macintosh text looks like when it is read as Western European.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{3}|\ufffd|[a-z][À-ÞŠŽŒŸ]|[A-Za-z][£¥³¹¼½¾¯¿±¶\u201a„†‡\u02c6‰ƒ¤¢”][a-z]|^[£¥¯][a-z]"
)
_SHARE_OF_ODD_WORDS = 0.3
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SHARE_OF_CONTROLS = 0.02
_SETTING = 'Save it as UTF-8, or name its encoding under [[sources]], such as encoding = "cp1250".'


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    assumed_word: str | None = None  # a word that rests on the code page, if that had to be assumed


def decode(
    data: bytes, file: str, encoding: str | None = None, is_whole: bool = True, remedy: str = _SETTING
) -> Decoded:
    """Go by a byte-order mark, then `encoding`, then the bytes. Unless `is_whole`, `data` is only a start."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or encoding or _unmarked_utf16(data)
    try:
        text = codecs.getincrementaldecoder(name or "utf-8")().decode(data, final=is_whole)
        decoded = Decoded(text.lstrip("\ufeff"), name or "utf-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if name:
            raise InputError(Problem(f"is not valid {name} text", remedy, file, line)) from None
        decoded = _as_western(data, file, line, remedy)
    if _is_binary(decoded.text):
        raise InputError(Problem("is not a text file, nor a format that is read", "Export it again.", file))
    return decoded


def _is_binary(text: str) -> bool:
    start = text[:4096].rstrip("\x00")
    return len(_CONTROL.findall(start)) > max(3, _SHARE_OF_CONTROLS * len(start))


def _unmarked_utf16(data: bytes) -> str | None:
    """Every other byte of Latin text is zero in UTF-16."""
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _as_western(data: bytes, file: str, line: int, remedy: str) -> Decoded:
    text = data.decode(WESTERN, errors="replace")
    if _is_binary(text):
        return Decoded(text, WESTERN)
    if _UTF8_LETTER.search(data):
        message = "is partly UTF-8 and partly in another encoding"
        raise InputError(
            Problem(message, "Retype the accented letters there, and save it as UTF-8.", file, line)
        )
    start = next(re.finditer(r"[^\x00-\x7f]", text)).start()
    words = _ACCENTED_WORD.findall(text, max(start - 30, 0), start + BYTES_JUDGED)
    odd = [word for word in words if _NOT_WESTERN.search(word)]
    if len(odd) > _SHARE_OF_ODD_WORDS * len(words) or "\ufffd" in text:
        message = "is neither UTF-8 nor Western European text, and its encoding cannot be told"
        raise InputError(Problem(message, remedy, file, line, value=odd[0] if odd else None))
    return Decoded(text, WESTERN, max(words[:20], key=len))
