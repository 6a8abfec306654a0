"""The columns of a register that are the user's own, such as line and chainage."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches

from pydantic import BaseModel

from ...domain.errors import Problem
from .keys import header_steps, key_names, plain

_NOTES = re.compile(r"notes?([._].*)?")
_PREFIX = re.compile(r"notes?\.\s*(?=\S)", re.IGNORECASE)
_ALIKE = 0.8  # by difflib: one wrong letter in five
_SHORTEST_STEM = 6
_TOO_COMMON = {"type", "class", "name", "seed", "draws"}  # inner keys that are everyday words


def is_marked(header: str) -> bool:
    """Whether the header says that the column is the user's own."""
    return _NOTES.fullmatch(plain(header)) is not None


def idle_keys(headers: Iterable[str]) -> tuple[str, ...]:
    """The keys that choose among a network's rates. Without a network, such a header is the user's own."""
    return () if "network" in map(plain, headers) else ("operator", "track_type")


def misspelling(header: str, headers: Collection[str], models: Iterable[type[BaseModel]]) -> Problem | None:
    """Why a header that is no key cannot be taken for the user's own: a default would stay in force.

    A key that has a column of its own among `headers` cannot be the one that was meant.
    """
    word = _words(header)
    present = [_words(step) for other in headers if other != header for step in header_steps(other)]
    present += idle_keys(headers)
    for model in models:
        single, tables, inner = key_names(model)
        absent = [name for name in (*single, *sorted(inner - _TOO_COMMON)) if name not in present]
        meant = get_close_matches(word, absent, 1, _ALIKE) or [
            *(name for name in absent if name in single and _shares_its_start(word, name)),
            *(name for name in sorted(inner) if "_" in name and word.endswith(f"_{name}")),
            *get_close_matches(word.partition("_")[0], tables, 1, _ALIKE if "." in header else 1),
        ]
        if meant:
            guess = meant[0] if meant[0] in single else f"a key with {meant[0]}, written with dots"
            remedy = f"Did you mean {guess}? If the column is your own, head it notes.{header}."
            return Problem("this kind of asset has no such key", remedy)
    return None


def own_name(header: str) -> str:
    """`notes.line` is shown as `line`."""
    return _PREFIX.sub("", header) if _PREFIX.match(header) else header


def shown_names(rows: Iterable[Mapping[str, str]], beside: Sequence[str]) -> dict[str, str]:
    """A heading for each own column of these rows, which differs from those `beside` it."""
    taken = {name.lower() for name in beside}
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: f"notes.{name}" if name.lower() in taken else name for name in names}


def _words(header: str) -> str:
    return re.sub(r"[\W_]+", "_", header.lower()).strip("_")


def _shares_its_start(word: str, key: str) -> bool:
    """As `damage` and `damage_level_2024` do with `damage_level`."""
    shorter, longer = sorted((word, key), key=len)
    return len(shorter) >= _SHORTEST_STEM and longer.startswith(f"{shorter}_")
