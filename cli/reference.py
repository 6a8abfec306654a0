"""The reference pages and JSON Schemas that come from the code: `python -m railrisk.cli.reference FOLDER`."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer.main

from ..domain.settings import Settings
from ..domain.text import one_line, words
from ..flows.pipeline.diagram import stages_page
from ..models.risk.inputs import unit_of
from ..models.risk.registry import KINDS, calculator
from ..reports.dictionary import data_dictionary
from .app import app

Schema = dict[str, Any]

_GENERATED = "Generated from the code by `make docs`."
_TYPES = {"string": "text", "integer": "whole number", "number": "number", "boolean": "true or false"}
_BOUNDS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to", "exclusiveMaximum": "below"}
_PAGES = {"rail_tunnel": "rail-tunnel", "structure_impact": "structure-impact", "road_tunnel": "road-tunnel"}
_EDITOR = (
    "`railrisk init` writes JSON Schemas to `schemas/`. With them, an editor that supports TOML schemas "
    "completes and checks the keys."
)


def generated_files() -> dict[str, str]:
    """By path within the repository."""
    settings = Settings.model_json_schema()
    assets = {kind: calculator(kind).model.model_json_schema() for kind in KINDS}
    schemas = {"railrisk": settings} | assets
    return {
        "docs/data-dictionary.md": data_dictionary(),
        "docs/stages.md": stages_page(),
        "docs/commands.md": _commands_page(),
        "docs/settings.md": _settings_page(settings),
        "docs/asset-keys.md": _assets_page(assets),
        **{
            f"data/templates/schemas/{name}.json": json.dumps(item, indent=1) + "\n"
            for name, item in schemas.items()
        },
    }


def _commands_page() -> str:
    lines = ["# Commands", "", f"{_GENERATED} The [runbook](runbook.md#exit-status) lists the exit statuses."]
    group: Any = typer.main.get_command(app)
    for name, command in group.commands.items():
        lines += ["", f"## railrisk {name}", "", "\n\n".join(map(one_line, command.help.split("\n\n")))]
        lines += ["", "| Argument | Meaning |", "|---|---|"]
        for item in command.params:
            spelt = (
                ", ".join(item.opts) if item.opts[0].startswith("-") else item.metavar or item.name.upper()
            )
            lines.append(f"| `{spelt}` | {_cell(item.help or '')} |")
    return "\n".join([*lines, ""])


def _settings_page(schema: Schema) -> str:
    introduction = (
        f"{_GENERATED} These are the keys of `railrisk.toml`. The pages on [rates](rates.md), "
        "[safety targets](safety-targets.md), [mappings](mappings.md) and [data quality](data-quality.md) "
        "explain them."
    )
    return "\n".join(["# Settings", "", introduction, "", _EDITOR, "", *_table(schema), ""])


def _assets_page(schemas: dict[str, Schema]) -> str:
    first_line = "Start an asset file with a line such as `#:schema ../schemas/rail_tunnel.json`."
    lines = ["# Keys of asset files", "", _GENERATED, "", f"{_EDITOR} {first_line}"]
    for kind, schema in schemas.items():
        lines += [
            "",
            f"## {words(kind).capitalize()}",
            "",
            f"[Its own page]({_PAGES.get(kind, kind)}.md) explains the keys.",
            "",
        ]
        lines += _table(schema)
    return "\n".join([*lines, ""])


def _table(schema: Schema) -> list[str]:
    return [
        "| Key | Value | Unit | If left out |",
        "|---|---|---|---|",
        *_rows(schema, schema.get("$defs", {}), ""),
    ]


def _rows(schema: Schema, definitions: Schema, prefix: str) -> Iterator[str]:
    for name, field in schema["properties"].items():
        if tables := list(_tables_in(field, definitions, "")):
            for suffix, table in tables:
                yield from _rows(table, definitions, f"{prefix}{name}{suffix}.")
            continue
        default = field.get("default")
        absent = (
            "required"
            if name in schema.get("required", ())
            else ""
            if default in (None, [], {})
            else f"`{json.dumps(default)}`"
        )
        unit = field.get("unit", unit_of(name))
        yield f"| `{prefix}{name}` | {_cell(_kind(field, definitions))} | {unit} | {_cell(absent)} |"


def _tables_in(field: Schema, definitions: Schema, suffix: str) -> Iterator[tuple[str, Schema]]:
    """The tables that a key can hold. `[]` marks a list of them, and NAME one for each name."""
    field = definitions[field["$ref"].rpartition("/")[2]] if "$ref" in field else field
    if "properties" in field:
        yield suffix, field
    for choice in field.get("anyOf", ()):
        yield from _tables_in(choice, definitions, suffix)
    for key, mark in (("items", "[]"), ("additionalProperties", ".NAME")):
        if isinstance(field.get(key), dict):
            yield from _tables_in(field[key], definitions, suffix + mark)


def _kind(field: Schema, definitions: Schema) -> str:
    field = definitions[field["$ref"].rpartition("/")[2]] if "$ref" in field else field
    if "anyOf" in field:
        return " or ".join(
            dict.fromkeys(_kind(item, definitions) for item in field["anyOf"] if item.get("type") != "null")
        )
    if "enum" in field or "const" in field:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in field.get("enum") or [field["const"]])
    if field.get("type") == "array":
        item = field.get("items") or next(iter(field.get("prefixItems", ())), None)
        return f"list of: {_kind(item, definitions)}" if item else "list"
    if field.get("type") == "object":
        item = field.get("additionalProperties")
        return f"table of: {_kind(item, definitions)}" if isinstance(item, dict) else "table"
    bounds = (f"{word} {field[key]:g}" for key, word in _BOUNDS.items() if key in field)
    return " ".join([field.get("format") or _TYPES.get(field.get("type", ""), "any value"), *bounds])


def _cell(text: str) -> str:
    return one_line(text).replace("|", "&#124;")


if __name__ == "__main__":
    for name, text in generated_files().items():
        (path := Path(sys.argv[1], name)).parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
