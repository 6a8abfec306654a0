"""`railrisk risk`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ... import flows
from ...domain.errors import InputError, Problem
from ...domain.lazy import lazy_import
from ...domain.text import cell, interval, words
from ..printing import note, print_json, print_labelled, print_table, progress

if TYPE_CHECKING:
    from ...reports.exports import open_psa as psa
    from ...reports.html import asset_page
else:
    psa = lazy_import("...reports.exports.open_psa", __package__)
    asset_page = lazy_import("...reports.html.asset_page", __package__)

_REGISTERS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet")
_RANKING = (
    "verdict",
    "risk_indicator",
    "risk_value",
    "benefit_cost_ratio",
    "best_measures",
)


def risk(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An asset file (.toml), or a register (.csv, .xlsx).")
    ],
    workspace: Annotated[
        Path | None,
        typer.Option(
            "--workspace",
            "-w",
            metavar="DIR",
            help="Whose rates apply. Default: the workspace that holds FILE, else the current folder.",
        ),
    ] = None,
    output_format: Annotated[
        Literal["table", "json"], typer.Option("--format", help="json adds every scenario, curve and table.")
    ] = "table",
    report: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Also write the calculation sheet to this HTML file.")
    ] = None,
    open_psa: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Also write the event trees as Open-PSA XML.")
    ] = None,
    allow_bad_rows: Annotated[
        bool,
        typer.Option(
            "--allow-bad-rows",
            help="Rank the good rows of a register, and list the bad ones first as undetermined.",
        ),
    ] = False,
) -> None:
    """Assess one asset file, or rank a register. An asset that gives its own rates needs no workspace."""
    if file.suffix.lower() in _REGISTERS:
        if report or open_psa:
            remedy = "Refresh for a report on all its assets, or give one an asset file."
            raise InputError(Problem("a register has no --report or --open-psa", remedy, str(file)))
        _print_ranking(file, workspace, output_format, allow_bad_rows)
        return
    result = flows.assess_file(file, workspace)
    if open_psa:
        _save(psa.open_psa_xml(result), open_psa, file)
        note(f"Event trees: {open_psa}")
    if report:
        _save(asset_page.asset_report(result), report, file)
        note(f"Report: {report}")
    if output_format == "json":
        print_json(result.summary())
        return
    print(f"{result.asset} ({words(result.kind)}): {words(result.verdict)}")
    print(result.reason)
    print_labelled("Caution", result.cautions)
    print_labelled("Required", result.actions)
    limits = (f"{item.name}: {cell(item.value)} {item.unit}".strip() for item in result.operating_limits)
    print_labelled("Holds within", limits)
    print(f"Method: {result.standard}\n")
    print_table(
        ("indicator", "value", "unit", "interval", "limit", "verdict"),
        (
            (item.name, item.value, item.unit, interval(item.lower, item.upper), item.limit, item.verdict)
            for item in result.indicators
        ),
    )
    print()
    print_table(
        ("assumption", "value", "basis", "note"),
        ((item.name, item.value, item.basis, item.note) for item in result.assumptions),
        wrap=True,
    )
    if result.tables and not report:
        note(f"\n--report and --format json add: {'; '.join(table.title for table in result.tables)}.")


def _print_ranking(register: Path, workspace: Path | None, output_format: str, allow_bad_rows: bool) -> None:
    with progress():
        rows = flows.assess_register(register, workspace, allow_bad_rows or None)
    if output_format == "json":
        print_json(rows)
        return
    columns = ("risk_rank", "asset", *rows[0]["own_columns"], *_RANKING)
    numbers: dict[str, int] = {}  # a note that many rows share is printed once

    def marks(row: dict[str, Any]) -> str:
        notes = {
            "Reason": row["reason"] if row["risk_value"] is None else "",
            "Caution": row["cautions"],
            "Required": row["actions"],
        }
        return ", ".join(
            f"{label.lower()} {numbers.setdefault(f'{label}: {text}', len(numbers) + 1)}"
            for label, text in notes.items()
            if text
        )

    print_table((*columns, "see below"), [[*(row[name] for name in columns), marks(row)] for row in rows])
    if numbers:
        print()
        print_table(("note", "text"), ((at, text) for text, at in numbers.items()), wrap=True)


def _save(text: str, path: Path, asset_file: Path) -> None:
    if path.exists() and path.samefile(asset_file):
        raise InputError(Problem("is the asset file itself", "Write to another file.", str(path)))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    except OSError as error:
        message = f"cannot be written: {error.strerror}"
        raise InputError(Problem(message, "Give the path of a file that you may write.", str(path))) from None
