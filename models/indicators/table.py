"""`safety_indicators`: what is derived or reported, and the totals, costs and ratios that follow."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import fsum, isclose
from typing import Any

import polars as pl

from ...domain.errors import InputError, Problem, suggest
from ...domain.findings import Finding
from ...domain.text import exact
from .catalogue import COUNTED_UNITS, catalogue, parts_of, ratios
from .derived import UNTESTED, Figure
from .economics import costs
from .plausibility import suspect_values

IS_PARTIAL = pl.col("flags").str.contains("~", literal=True).fill_null(False)
_MILLION = 1e6
_COST_OF = {"cost_of_fatalities": "killed", "cost_of_serious_injuries": "seriously_injured"}


@dataclass(frozen=True)
class _Known:
    value: float
    basis: str = "derived"
    note: str | None = None


def reported_figures(rows: pl.DataFrame) -> list[Figure]:
    """The values of whole years in the table `indicators`. A row that is not in Annex I is an error."""
    problems = [problem for row in rows.iter_rows(named=True) if (problem := _problem(row))]
    if problems:
        raise InputError(
            *{(item.file, item.message, item.value): item for item in reversed(problems)}.values()
        )
    whole = rows.filter(~IS_PARTIAL)
    return [Figure(*row) for row in whole.select("network", "year", "indicator", "value").drop_nulls().rows()]


def safety_indicators(
    derived: Iterable[Figure], reported: Iterable[Figure]
) -> tuple[list[dict[str, Any]], list[Finding]]:
    """The rows for points 1 to 6, and a finding for each reported value that differs from the one used.

    Of two derived figures the first applies. A reported one beats only a count of untested records.
    """
    years: dict[tuple[str, int], dict[str, _Known]] = {}
    for figure in derived:
        years.setdefault(figure[:2], {}).setdefault(figure.indicator, _Known(figure.value, note=figure.note))
    given: dict[tuple[str, int], dict[str, float]] = {}
    for figure in reported:
        given.setdefault(figure[:2], {})[figure.indicator] = figure.value
    rows, findings = [], []
    for network, year in sorted({*years, *given}):
        known, own = years.get((network, year), {}), given.get((network, year), {})
        for name, value in own.items():
            if name not in known or known[name].note == UNTESTED:
                known[name] = _Known(value, "reported")
        _complete(known)
        findings += _disagreements(network, year, known, own)
        values = {name: item.value for name, item in known.items()}
        findings += [
            Finding("indicator_suspect", f"{network} {year}: {text}", "indicators", "value", network, year)
            for text in suspect_values(values, own.keys())
        ]
        train_km = known["train_km"].value if "train_km" in known else 0
        rows += [
            {
                "network": network,
                "year": year,
                "indicator": name,
                "value": float(item.value),
                "unit": (entry := catalogue()[name]).unit,
                "per_million_train_km": item.value / train_km * _MILLION
                if train_km and entry.has_rate
                else None,
                "basis": item.basis,
                "clause": entry.clause,
                "note": item.note,
            }
            for name, item in sorted(known.items())
        ]
    return rows, findings


def _complete(known: dict[str, _Known]) -> None:
    """Add each total whose parts are all known, then the costs, their total and the ratios."""
    _add_totals(known)
    for name, value in costs({name: item.value for name, item in known.items()}).items():
        known[name] = _Known(value, note=known[_COST_OF[name]].note if name in _COST_OF else None)
    _add_totals(known)
    for name, (numerator, base, size) in ratios().items():
        if numerator in known and base in known and known[base].value:
            known[name] = _Known(known[numerator].value / known[base].value * size)


def _add_totals(known: dict[str, _Known]) -> None:
    size = 0
    while size != (size := len(known)):  # a total can be a part of another
        for total, sets in parts_of().items():
            for parts in sets:
                if total not in known and parts[0] in known and all(name in known for name in parts):
                    note = next((known[name].note for name in parts if known[name].note), None)
                    known[total] = _Known(fsum(known[name].value for name in parts), note=note)


def _disagreements(
    network: str, year: int, known: dict[str, _Known], reported: dict[str, float]
) -> Iterator[Finding]:
    def finding(text: str) -> Finding:
        return Finding("indicator_differs", f"{network} {year}: {text}", "indicators", "value", network, year)

    for name, value in sorted(reported.items()):
        if not isclose(value, used := known[name].value, rel_tol=1e-3):
            yield finding(
                f"{name} is reported as {exact(value)}, but the other inputs give {exact(used)}, "
                "which is used."
            )
    for total, sets in parts_of().items():
        for names in sets if total in known else ():
            if known.keys().isdisjoint(names):
                continue
            # Casualties by type come from the records, and their total may come from another file.
            is_split = catalogue()[names[0]].split_of and not any(
                known[name].note for name in names if name in known
            )
            if is_split or total in reported or not reported.keys().isdisjoint(names):
                parts, whole = fsum(known[name].value for name in names if name in known), known[total].value
                if not isclose(parts, whole, rel_tol=1e-6) and (
                    parts > whole or all(name in known for name in names)
                ):
                    yield finding(
                        f"the parts of {total} add up to {exact(parts)}, but the total is {exact(whole)}."
                    )


def _problem(row: dict[str, Any]) -> Problem | None:
    place, name, value = (row["source_file"], row["source_row"]), row["indicator"], row["value"]
    if name not in catalogue():
        hint = suggest(name, catalogue())
        hint = hint if hint.endswith("?") else "docs/indicators.md lists the names."
        remedy = f"{hint} To leave such rows out, use drop under [[sources]]."
        return Problem("is not a common safety indicator", remedy, *place, "indicator", value=name)
    unit = catalogue()[name].unit
    if value is not None and unit in COUNTED_UNITS and not value.is_integer():
        return Problem(
            f"{name} is a count, and this is not a whole number",
            "Give the year's total, not a rate.",
            *place,
            "value",
            value=exact(value),
        )
    if value is not None and unit == "%" and value > 100:
        return Problem(
            f"{name} is a percentage, and this is above 100",
            "Give it from 0 to 100.",
            *place,
            "value",
            value=exact(value),
        )
    return None
