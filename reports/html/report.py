"""The report: one HTML file that needs no network. It is short, unless the full one is asked for."""

from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup

from ...domain.lazy import lazy_import
from ...models.changes import Comparison
from ...sql.snapshot import Snapshot
from ..content.answers import answers_of
from ..content.changes import change_listings
from ..content.names import network_title
from ..content.overview import overview_of
from ..content.results import Results
from ..content.standings import standings_of
from ..rendering import render
from .short.assets import assets_section
from .short.data import data_section
from .short.first_page import first_page
from .short.rates import rates_section
from .short.verdicts import verdicts_section

if TYPE_CHECKING:
    from . import sections as parts
else:
    parts = lazy_import(".sections", __package__)

REPORT = "index.html"

_CHANGES_SHOWN = 12


def write_report(
    snapshot: Snapshot,
    comparison: Comparison | None,
    folder: Path,
    cache: Path | None = None,
    *,
    full: bool = False,
) -> None:
    """`cache` is accepted and not used: the short report is quick to draw."""
    page = (_full_report if full else _short_report)(Results(snapshot), comparison)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / REPORT).write_bytes(page.encode())


def _short_report(results: Results, comparison: Comparison | None) -> Markup:
    sections = {
        "targets": verdicts_section(results),
        "rates": rates_section(results),
        "assets": assets_section(results),
        "quality": data_section(results, comparison),
    }
    return render(
        "index.html",
        network_title=network_title,
        refresh=results.snapshot.refresh(),
        network=results.snapshot.network,
        first_page=first_page(results, answers_of(results, comparison)),
        sections=[(name, body) for name, body in sections.items() if body],
    )


def _full_report(results: Results, comparison: Comparison | None) -> Markup:
    snapshot = results.snapshot
    overview = overview_of(snapshot, comparison)
    return render(
        "full.html",
        network_title=network_title,
        overview=overview,
        network=snapshot.network,
        first_page=first_page(results, overview.answers),
        changes=change_listings(comparison, _CHANGES_SHOWN, standings_of(snapshot, comparison))
        if comparison
        else [],
        sections=[(name, title, body) for name, title, build in parts.SECTIONS if (body := build(snapshot))],
    )
