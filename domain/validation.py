"""The base of all settings and asset models, and Pydantic's errors put into the user's terms."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache, reduce
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, WrapValidator
from pydantic_core import ErrorDetails

from .errors import InputError, Problem, suggest
from .networks import given_network
from .tables import FIRST_YEAR, LAST_YEAR

Probability = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Network = Annotated[str, Field(min_length=1), WrapValidator(given_network)]


class StrictModel(BaseModel):
    """Refuses unknown keys, so that a misspelt one cannot leave a default in force unnoticed."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, populate_by_name=True)


ModelT = TypeVar("ModelT", bound=BaseModel)
KeyPath = tuple[int | str, ...]


def parse(model: type[ModelT], document: Mapping[str, Any], file: str | None = None) -> ModelT:
    """Build `model` from a document, or raise an `InputError` with everything that is wrong in it.

    A validator that raises `ValueError("what is wrong. What to do.")` supplies its own remedy.
    """
    try:
        built = model.model_validate(document)
    except ValidationError as error:
        if (respelt := reduce(_with_choice_respelt, error.errors(), document)) != document:
            return parse(model, respelt, file)
        raise InputError(*(_problem(model, item, file) for item in error.errors())) from None
    paths = list(_booleans_taken_for_numbers(document, built, ()))
    if paths:
        message, remedy = "needs a number, not true or false", "Give the figure."
        raise InputError(*(Problem(message, remedy, file, key=_key(path)) for path in paths))
    return built


def _with_choice_respelt(document: Mapping[str, Any], error: ErrorDetails) -> Mapping[str, Any]:
    """A choice that differs only in case or spacing, such as "ETCS L2", is taken for the one meant."""
    given = error["input"]
    if error["type"] != "literal_error" or not isinstance(given, str):
        return document
    choices = re.findall(r"'([^']*)'", error.get("ctx", {})["expected"])
    meant = [item for item in choices if item.lower() == re.sub(r"[\s-]+", "_", given.strip().lower())]
    return _replaced(document, error["loc"], given, meant[0]) if len(meant) == 1 else document


def _replaced(node: Any, path: KeyPath, old: str, new: str) -> Any:
    """A copy with `new` at `path`. Union tags in the path are passed over."""
    if not path:
        return new if node == old else node
    part, rest = path[0], path[1:]
    if isinstance(node, Mapping) and part in node:
        return {**node, part: _replaced(node[part], rest, old, new)}
    if isinstance(node, list):
        return [_replaced(item, rest, old, new) if at == part else item for at, item in enumerate(node)]
    return _replaced(node, rest, old, new)


def _booleans_taken_for_numbers(given: Any, built: Any, path: KeyPath) -> Iterator[KeyPath]:
    """Pydantic reads `exits = true` as 1."""
    if isinstance(given, bool) and isinstance(built, int | float) and not isinstance(built, bool):
        yield path
    elif isinstance(given, list) and isinstance(built, list | tuple):
        for at, (item, result) in enumerate(zip(given, built, strict=False)):
            yield from _booleans_taken_for_numbers(item, result, (*path, at))
    elif isinstance(given, Mapping) and isinstance(built, Mapping | BaseModel):
        for key, item in given.items():
            if type(item) not in (str, int, float):
                yield from _booleans_taken_for_numbers(item, _built_from(built, key), (*path, key))


def _built_from(built: Mapping[Any, Any] | BaseModel, key: Any) -> Any:
    if isinstance(built, BaseModel):
        return vars(built).get(_names_by_alias(type(built)).get(key) or key)
    return built.get(key)


@cache
def _names_by_alias(model: type[BaseModel]) -> dict[str | None, str]:
    return {field.alias: name for name, field in model.model_fields.items()}


def _key(path: KeyPath) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def _problem(model: type[BaseModel], error: ErrorDetails, file: str | None) -> Problem:
    path = error["loc"]
    key = _key(path)
    given = error["input"]
    value = None if isinstance(given, Mapping | list | BaseModel) else str(given)
    message, remedy = error["msg"][:1].lower() + error["msg"][1:], "Correct the value."
    if error["type"] == "extra_forbidden":
        message, remedy, value = "unknown key", _unknown_key_remedy(model, path), None
    elif error["type"] in ("tuple_type", "list_type"):
        header = ".".join(part for part in path if isinstance(part, str))
        message = "needs a list"
        remedy = (
            f"Head each entry [[{header}]]." if isinstance(given, Mapping) else "Put it in square brackets."
        )
    elif error["type"] in ("float_parsing", "int_parsing"):
        message, remedy = "not a number", "Write it like 1234.5, with no unit and no quotation marks."
    elif error["type"] == "missing":
        message, remedy = "the key is missing", "Add it."
    elif error["type"] == "value_error":
        message, _, advice = error["msg"].removeprefix("Value error, ").partition(". ")
        message, remedy = message.rstrip("."), advice or remedy
    return Problem(message, remedy, file=file, key=key or None, value=value)


def _unknown_key_remedy(model: type[BaseModel], path: KeyPath) -> str:
    """A key that is spelt right but stands under the wrong heading is told where it belongs."""
    word, here = str(path[-1]), _keys_at(model, path[:-1])
    if len(path) > 1 and word in _keys_at(model, ()):
        return "It belongs at the top of the file, above the first heading."
    homes = [
        f"[[{name}]]" if get_origin(field.annotation) in (tuple, list) else f"[{name}]"
        for name, field in model.model_fields.items()
        if any(_models_in(field.annotation)) and word in _keys_at(model, (name,))
    ]
    if homes and not get_close_matches(word, here, cutoff=0.8):
        return f"It belongs under {' or '.join(homes)}."
    return suggest(word, here)


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    """The keys allowed in the table at `path`. List positions and union tags in the path are passed over."""
    models = [model]
    for part in path:
        fields = [
            field
            for candidate in models
            for name, field in candidate.model_fields.items()
            if part in (name, field.alias)
        ]
        models = [inner for field in fields for inner in _models_in(field.annotation)] or models
    keys = (field.alias or name for item in models for name, field in item.model_fields.items())
    return list(dict.fromkeys(keys))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
