"""Load the assets of a register."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ...domain.errors import InputError, Problem
from ...domain.findings import Finding
from ...domain.settings import Settings
from ...domain.settings.sources import FileOptions, Source
from ...domain.workspace import SETTINGS_FILE
from ...models.risk.asset import Asset
from ...models.risk.registry import KINDS, calculator, parse_asset
from ...transforms.read.cells.words import header_key
from ...transforms.read.files import RawTable, read_tables
from ...transforms.read.frames import EXAMPLES_PER_PROBLEM
from ...transforms.read.mapping.columns import required_header
from ...transforms.registers.mapping import expected_headers, is_meant_for
from ...transforms.registers.rows import Register, RegisterRow, hidden_sheets, is_key_header, kind_header
from .collector import without_collecting
from .files import AssetFile, read_attachments

_MAPPING_KEYS = {"columns", "constants", "labels", "scale", "keep", "drop", "fill_down"}
_SOURCE_KEYS = {"path", "decimal", "missing", *_MAPPING_KEYS, *FileOptions.model_fields}
UNKNOWN_KIND = "unknown"

Loaded = tuple[list[AssetFile], list[Problem]]


def register_sources(settings: Settings, label: str) -> list[Source]:
    """The first entry that matches, and further ones with the same path, which read the file again.

    Only an entry that names assets/ applies, so a pattern meant for inputs cannot reach a register.
    """
    matching = [item for item in settings.sources if item.is_for_assets and item.matches(label)]
    sources = [item for item in matching if item.path == matching[0].path]
    for source in sources:
        if unused := sorted(source.model_fields_set - _SOURCE_KEYS):
            message = f"a register takes no {', '.join(unused)} from its [[sources]] entry"
            raise InputError(Problem(message, "Remove it from the entry.", SETTINGS_FILE, value=source.path))
    return sources or [Source(path=label)]


def register_source(settings: Settings, label: str) -> Source:
    """The first of `register_sources`."""
    return register_sources(settings, label)[0]


def register_tables(path: Path, label: str, source: Source) -> list[RawTable]:
    """The tables of a file, of which at least one is a register."""
    expected = expected_headers(source)
    tables = read_tables(path, label, source, lambda header: header_key(header) in expected)
    if not any(is_meant_for(table, source) for table in tables):
        for key, header in source.columns.items():
            required_header(tables[0], header, f"columns.{key}")
        message = "is neither an asset file, a register nor a table that an asset names"
        remedy = (
            "Give a register a column `kind` and a column `name`, or map its headers in a [[sources]] entry, "
            'with lines like constants.kind = "structure_impact" and columns.name = "Code" '
            "(docs/registers.md). Move any other file out of assets/."
        )
        raise InputError(Problem(message, remedy, label))
    return tables


def load_registers(
    path: Path, label: str, sources: Iterable[Source], within: Path | None, allow_bad_rows: bool
) -> Loaded:
    """`load_register` for each entry of a file. A file that is no register raises an `InputError`."""
    loaded = [
        load_register(register_tables(path, label, source), path, label, source, within, allow_bad_rows)
        for source in sources
    ]
    return [file for files, _ in loaded for file in files], [item for _, found in loaded for item in found]


@without_collecting()
def load_register(
    tables: list[RawTable],
    path: Path,
    label: str,
    source: Source,
    within: Path | None = None,
    allow_bad_rows: bool = False,
) -> Loaded:
    """The assets of the good rows, and what is wrong with every other row.

    With `allow_bad_rows`, a bad row is among the assets, and holds its own problems.
    """
    assets: list[AssetFile] = []
    problems: list[Problem] = []
    findings = [
        Finding("not_a_register", f"{label}: sheet {name} is hidden, so it was not read.", source_file=label)
        for name in hidden_sheets(path, label, source)
    ]
    for table in tables:
        file = f"{label} ({table.part})" if len(tables) > 1 or (source.sheet and table.part) else label
        if is_meant_for(table, source):
            try:
                register = Register(table, file, source, KINDS, lambda kind: calculator(kind).model)
            except InputError as error:
                problems += error.problems
                continue
            findings += [replace(finding, source_file=label) for finding in register.findings]
            for row in register.rows():
                loaded = _load_row(row, path, label, within, allow_bad_rows)
                if allow_bad_rows or not loaded.problems:
                    assets.append(loaded)
                else:
                    problems += loaded.problems
        elif source.columns and kind_header(table):
            remedy = "Give each sheet a [[sources]] entry of its own, with `sheet`."
            problems.append(Problem("is a register without the columns that the entry maps", remedy, file))
        elif any(map(is_key_header, table.headers)):
            problems.append(Problem("lists names but no kinds", "Add a column `kind`, or remove it.", file))
        else:
            lacks = "none of the columns that its entry maps" if source.columns else "no column `kind`"
            message = f"{file} has {lacks}, so it was not read as a register."
            findings.append(Finding("not_a_register", message, source_file=label))
    if assets:
        assets[0] = replace(assets[0], findings=tuple(findings))
    elif not problems:
        remedy = "Check keep and drop." if source.keep or source.drop else "Add its assets, or move it away."
        problems.append(Problem("the register has no rows", remedy, label))
    return assets, problems


def _load_row(row: RegisterRow, path: Path, label: str, within: Path | None, may_be_bad: bool) -> AssetFile:
    problems = list(row.problems)
    try:
        asset = parse_asset(row.document)
        if not problems:
            attachments = read_attachments(asset, path, label, within)
            return AssetFile(label, asset, attachments, row.place, (), row.own_columns, may_be_bad)
    except InputError as error:
        # Beside a cell that could not be read, a fault without a value may only be its consequence.
        found = (item for item in error.problems if not row.problems or item.value)
        problems += [item if item.file else row.place.locate(item) for item in found]
    name = row.document.get("name") or f"{row.place.file}, row {row.place.row}"
    asset = Asset(kind=row.document.get("kind", UNKNOWN_KIND), name=name)
    return AssetFile(label, asset, {}, row.place, (), row.own_columns, may_be_bad, tuple(problems), row.texts)


def condensed(problems: Iterable[Problem]) -> list[Problem]:
    """Of a fault that runs down a column, the first rows are named and the rest counted."""
    alike: dict[tuple[str | None, str | None, str], list[Problem]] = defaultdict(list)
    kept = []
    for problem in dict.fromkeys(problems):
        group = alike[problem.file, problem.column, problem.remedy]
        group += [problem] if problem.row is not None else []
        if problem.row is None or len(group) <= EXAMPLES_PER_PROBLEM:
            kept.append(problem)
    for (file, column, remedy), group in alike.items():
        if rows := sorted(problem.row or 0 for problem in group[EXAMPLES_PER_PROBLEM:]):
            message = f"likewise in {len(rows):,} more of rows {rows[0]} to {rows[-1]}"
            kept.append(Problem(message, remedy, file, column=column))
    return kept
