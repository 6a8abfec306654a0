"""Values as text, the same in the terminal and in the reports."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from .hashing import sha256_of_text
from .vocabulary import ALL

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # Windows allows no file such a name


def number(value: float, digits: int = 3) -> str:
    """To `digits` significant figures; very small and very large values with an exponent."""
    if value == 0:
        return "0"
    if not 0.001 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    if abs(value) >= 10 ** (digits - 1) or value == int(value):
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


def cell(value: Any, digits: int = 3) -> str:
    """Any value for people to read. Missing is blank."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, digits) if isinstance(value, float) else str(value)


def exact(value: Any) -> str:
    """As `cell`, but a number keeps every digit that a user could have typed."""
    return f"{value:.12g}" if isinstance(value, float) else cell(value)


def interval(lower: float | None, upper: float | None) -> str:
    return "" if lower is None or upper is None else f"{number(lower)} to {number(upper)}"


def words(name: str) -> str:
    return "ALARP" if name == "alarp" else name.replace("_", " ")


def spreadsheet_safe(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Sequence[str], limit: int) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:limit]) + (f" and {len(names) - limit:,} more" if len(names) > limit else "")


def series_name(event_type: str, service: str) -> str:
    """Such as `derailment, freight`. The service is named only where it narrows the series."""
    events = "all accidents" if event_type == ALL else words(event_type)
    return events if service == ALL else f"{events}, {service}"


def listed(words: Iterable[str]) -> str:
    """Such as `a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def year_spans(years: Sequence[int]) -> str:
    """2019, 2020, 2021 and 2023 as 2019-2021, 2023."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


def short_verdict(name: str) -> str:
    """For a narrow cell under a heading that says "deterioration"."""
    return words(name.removesuffix("_deterioration"))


def one_line(text: str) -> str:
    return " ".join(text.split())


def file_name(name: str, others: Iterable[str] = ()) -> str:
    """A name that every system allows for a file. Two names never give the same one.

    Windows and macOS ignore case, so it also differs by more than case from the names of `others`.
    """
    plain = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:60]
    has_twin = any(other != name and other.lower() == name.lower() for other in others)
    is_free = plain == name and not has_twin and not _DEVICES.fullmatch(name)
    return "-".join(filter(None, (plain, "" if is_free else sha256_of_text(name)[:6])))
