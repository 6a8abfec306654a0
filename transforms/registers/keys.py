"""The key of an asset file that a register's column stands for, and the type of its cells."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from ...domain.errors import InputError, Problem, suggest


class Entry(NamedTuple):
    """An entry of a list: by its number, or by the value of its first key, as in `trains.freight`."""

    label: int | str
    first_key: str | None = None


Step = str | Entry


@dataclass(frozen=True)
class Key:
    path: tuple[Step, ...]
    types: frozenset[type]  # of bool, int, float and str
    choices: Mapping[str, str]  # the words allowed, by their plain spelling
    is_list: bool  # of values in one cell


def plain(text: str) -> str:
    """A word whatever its case, and with spaces or hyphens for underscores."""
    return _plain(text)


@lru_cache(maxsize=4096)  # the cells of a column repeat a few words
def _plain(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def header_steps(header: str) -> list[str]:
    """`trains[1].class`, as errors write a key, is the same as `trains.1.class`."""
    return [step.strip() for step in re.sub(r"\[([^\]]*)\]", r".\1", header).split(".")]


def resolve(model: type[BaseModel], header: str) -> Key:
    """Follow the header through the model's fields. The error names no file or row."""
    path: list[Step] = []
    found: list[Any] = [model]
    for text in header_steps(header):
        step, found = _follow(found, text)
        path.append(step)
    items = _items(found)
    leaves = items or found
    if any(_is_model(leaf) or get_origin(leaf) is dict for leaf in leaves) and not _types(leaves):
        example = f"{header}{'.1' if items else ''}.{next(iter(_fields(leaves)), 'NAME')}"
        raise InputError(Problem("a cell cannot hold a table", f"Give each key a column, like {example}."))
    return Key(tuple(path), _types(leaves), _choices(leaves), bool(items))


def _follow(found: list[Any], text: str) -> tuple[Step, list[Any]]:
    if items := _items(found):
        if text.isascii() and text.isdigit():
            return Entry(int(text)), items
        if not (fields := _fields(items)) or not text:
            raise InputError(Problem("the values of a list have no names", "Number them from 1."))
        first_key, first = next(iter(fields.items()))
        return Entry(_choices(first).get(plain(text), text), first_key), items
    if values := [
        inner for item in found if get_origin(item) is dict for inner in _members(get_args(item)[1])
    ]:
        return text, values
    fields = _fields(found)
    name = next((name for name in fields if plain(name) == plain(text)), None)
    if name is None:
        remedy = suggest(plain(text), fields) if fields else f"Remove .{text} from the header."
        remedy += " If the column is your own, put `notes.` before its header."
        raise InputError(Problem("this kind of asset has no such key", remedy))
    return name, fields[name]


def _members(annotation: Any) -> Iterator[Any]:
    """The alternatives of a type, without None and without constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _members(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    elif annotation not in (NoneType, Ellipsis):
        yield annotation


def _is_model(annotation: Any) -> bool:
    return (
        get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)
    )


def _fields(found: list[Any]) -> dict[str, list[Any]]:
    fields: dict[str, list[Any]] = {}
    for model in filter(_is_model, found):
        for name, field in model.model_fields.items():
            fields.setdefault(field.alias or name, []).extend(_members(field.annotation))
    return fields


def _items(found: list[Any]) -> list[Any]:
    lists = (item for item in found if get_origin(item) in (tuple, list, set, frozenset))
    return [member for item in lists for argument in get_args(item) for member in _members(argument)]


def _literals(found: list[Any]) -> list[Any]:
    return [value for item in found if get_origin(item) is Literal for value in get_args(item)]


def _types(found: list[Any]) -> frozenset[type]:
    return frozenset(
        kind for kind in (*found, *map(type, _literals(found))) if kind in (bool, int, float, str)
    )


def _choices(found: list[Any]) -> dict[str, str]:
    return {plain(value): value for value in _literals(found) if isinstance(value, str)}


def key_names(model: type[BaseModel]) -> tuple[list[str], list[str], set[str]]:
    """The keys that take a value, the keys that head a table, and the keys inside those tables."""
    single, tables, inner = [], [], set()
    for name, found in _fields([model]).items():
        if fields := _fields(_items(found) or found):
            tables.append(name)
            inner.update(fields)
        else:
            single.append(name)
    return single, tables, inner


def starts_with_a_key(model: type[BaseModel], header: str) -> bool:
    """Whether the header is meant as a key, although the rest of it may be wrong."""
    return plain(header_steps(header)[0]) in map(plain, _fields([model]))
