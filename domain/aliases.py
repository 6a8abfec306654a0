"""Released module paths and names that have moved. They keep importing through the two tables here."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

_ROOT = "railrisk."

# Each released module, and the modules that now hold its names.
MOVED: dict[str, tuple[str, ...]] = {
    "flows.archive": ("flows.runtime.archive",),
    "flows.assessing": ("flows.assets.load", "flows.commands.risk"),
    "flows.asset_chunks": ("flows.assets.chunks",),
    "flows.asset_files": ("flows.assets.files",),
    "flows.attribution": ("flows.history.attribution",),
    "flows.comparing": ("flows.history.compare", "flows.commands.diff"),
    "flows.evidence": ("flows.assets.evidence",),
    "flows.fetching": ("flows.runtime.download",),
    "flows.inspecting": ("flows.commands.inspect",),
    "flows.manifests": ("flows.runtime.manifests",),
    "flows.pipeline": ("flows.pipeline.runner", "flows.commands.refresh"),
    "flows.publishing": ("flows.runtime.publish",),
    "flows.querying": ("flows.commands.query",),
    "flows.rates": ("models.rates.tables",),
    "flows.rates.backtests": ("models.rates.tables.backtests",),
    "flows.rates.findings": ("models.rates.tables.findings",),
    "flows.rates.road": ("models.rates.tables.road",),
    "flows.rates.series": ("models.rates.tables.series",),
    "flows.rates.shares": ("models.rates.tables.shares",),
    "flows.rates.trends": ("models.rates.tables.trends",),
    "flows.readings": ("flows.runtime.cache",),
    "flows.rebuilding": ("flows.commands.rebuild",),
    "flows.recovery": ("flows.pipeline.recovery",),
    "flows.registers": ("flows.assets.registers",),
    "flows.reporting": ("flows.commands.report", "flows.commands.export", "flows.runtime.destination"),
    "flows.run": ("flows.runtime.run",),
    "flows.scheduling": ("flows.commands.schedule",),
    "flows.stages": ("flows.pipeline.graph",),
    "flows.stages.outputs": ("flows.pipeline.outputs",),
    "flows.summary": ("flows.pipeline.summary",),
    "flows.target_tables": ("models.targets.tables",),
    "flows.timetable": ("flows.orchestration.timetable",),
    "flows.workspaces": ("flows.commands.init", "flows.commands.demo"),
    "reports.asset_page": ("reports.html.asset_page",),
    "reports.changes": ("reports.content.changes",),
    "reports.drawing": ("reports.charts.drawing",),
    "reports.export": ("reports.exports.export",),
    "reports.html": ("reports.html.report",),
    "reports.listing": ("reports.content.listing",),
    "reports.markdown": ("reports.exports.markdown",),
    "reports.open_psa": ("reports.exports.open_psa",),
    "reports.overview": ("reports.content.overview",),
    "reports.rate_chart": ("reports.charts.rate_chart",),
    "reports.sections": ("reports.html.sections",),
    "reports.sections.assets": ("reports.html.sections.assets",),
    "reports.sections.methods": ("reports.html.sections.methods",),
    "reports.sections.rates": ("reports.html.sections.rates",),
    "reports.sections.sources": ("reports.html.sections.sources",),
    "reports.sections.targets": ("reports.html.sections.targets",),
    "reports.series_name": ("domain.text",),
    "reports.target_panels": ("reports.charts.target_panels",),
    "reports.text": ("domain.text",),
    "reports.tree_layout": ("reports.charts.tree_layout",),
    "reports.workbook": ("reports.exports.workbook",),
    "transforms.batches": ("transforms.read.batches",),
    "transforms.candidates": ("transforms.merge.candidates", "transforms.read.flags"),
    "transforms.canonical": ("transforms.read.canonical",),
    "transforms.cells": ("transforms.read.cells",),
    "transforms.cells.dates": ("transforms.read.cells.dates",),
    "transforms.cells.numbers": ("transforms.read.cells.numbers",),
    "transforms.cells.words": ("transforms.read.cells.words",),
    "transforms.conflicts": ("transforms.merge.conflicts",),
    "transforms.corrections": ("transforms.merge.corrections",),
    "transforms.coverage": ("transforms.aggregate.coverage",),
    "transforms.documents": ("transforms.read.documents",),
    "transforms.exposure_jumps": ("transforms.findings.exposure_jumps",),
    "transforms.files": ("transforms.read.files",),
    "transforms.findings": (
        "transforms.findings.scope",
        "transforms.findings.flags",
        "transforms.findings.disagreements",
        "transforms.findings.totals",
        "transforms.findings.gaps",
    ),
    "transforms.formats": ("transforms.read.formats",),
    "transforms.formats.decoding": ("transforms.read.formats.decoding",),
    "transforms.formats.delimited": ("transforms.read.formats.delimited",),
    "transforms.formats.grid": ("transforms.read.formats.grid",),
    "transforms.formats.layout": ("transforms.read.formats.layout",),
    "transforms.formats.limits": ("transforms.read.formats.limits",),
    "transforms.formats.structured": ("transforms.read.formats.structured",),
    "transforms.formats.unpacking": ("transforms.read.formats.unpacking",),
    "transforms.formats.workbooks": ("transforms.read.formats.workbooks",),
    "transforms.frames": ("transforms.read.frames",),
    "transforms.gate": ("transforms.check.gate",),
    "transforms.ingest": ("transforms.read.ingest",),
    "transforms.mapping": ("transforms.read.mapping",),
    "transforms.mapping.columns": ("transforms.read.mapping.columns",),
    "transforms.mapping.exports": ("transforms.read.mapping.exports",),
    "transforms.mapping.notation": ("transforms.read.mapping.notation",),
    "transforms.mapping.proposing": ("transforms.read.mapping.proposing",),
    "transforms.mapping.selecting": ("transforms.read.mapping.selecting",),
    "transforms.mapping.shaping": ("transforms.read.mapping.shaping",),
    "transforms.merge": ("transforms.merge.merge",),
    "transforms.publishers": ("transforms.read.publishers",),
    "transforms.publishers.data_browser": ("transforms.read.publishers.data_browser",),
    "transforms.publishers.era": ("transforms.read.publishers.era",),
    "transforms.publishers.eurostat": ("transforms.read.publishers.eurostat",),
    "transforms.publishers.eurostat_codes": ("transforms.read.publishers.eurostat_codes",),
    "transforms.publishers.eurostat_formats": ("transforms.read.publishers.eurostat_formats",),
    "transforms.publishers.form54": ("transforms.read.publishers.form54",),
    "transforms.publishers.form55": ("transforms.read.publishers.form55",),
    "transforms.publishers.fra": ("transforms.read.publishers.fra",),
    "transforms.publishers.headers": ("transforms.read.publishers.headers",),
    "transforms.publishers.observations": ("transforms.read.publishers.observations",),
    "transforms.reading": ("transforms.read.reading",),
    "transforms.records": ("transforms.aggregate.records", "transforms.aggregate.breakdowns"),
    "transforms.register_cells": ("transforms.registers.cells",),
    "transforms.register_keys": ("transforms.registers.keys",),
    "transforms.registers": ("transforms.registers.rows",),
    "transforms.rules": ("transforms.check.rules",),
    "transforms.sifting": ("transforms.merge.record_triage",),
    "transforms.significance": ("transforms.aggregate.significance",),
    "transforms.yearly": ("transforms.aggregate.yearly",),
}

# Each released name that has changed, by the module that now holds it.
RENAMED: dict[str, dict[str, str]] = {
    "flows.history.attribution": {"Side": "ComparedRefresh"},
    "flows.runtime.run": {"Spread": "MapItems"},
    "models.risk.road_tunnel.positions": {"Side": "SideOfFire"},
    "transforms.merge.record_triage": {"Sifted": "TriagedRecords", "sift": "triage_records"},
}


def former_names(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a module that kept its path, for the names that it once had."""
    path = module.removeprefix(_ROOT)

    def find(name: str) -> Any:
        if (new_name := RENAMED.get(path, {}).get(name)) is not None:
            return getattr(sys.modules[module], new_name)
        # `from package import module` asks here first, and must not set off the import of a higher layer.
        if any(item.name == name for item in iter_modules(vars(sys.modules[module]).get("__path__", []))):
            raise AttributeError(f"{module}.{name} has not been imported yet")
        return getattr(*_locate(path, name))

    return find


def _locate(path: str, name: str) -> tuple[ModuleType, str]:
    if not name.startswith("__"):
        for target in MOVED.get(path, ()):
            module, new_name = import_module(_ROOT + target), RENAMED.get(target, {}).get(name, name)
            if hasattr(module, new_name):
                return module, new_name
    raise AttributeError(f"module {_ROOT + path!r} has no attribute {name!r}")


class _Alias(ModuleType):
    """Reads and sets each name in the module that now holds it."""

    def __getattr__(self, name: str) -> Any:
        path = self.__name__.removeprefix(_ROOT)
        if name == "__all__":
            return [
                item
                for target in MOVED[path]
                for item in (*vars(import_module(_ROOT + target)), *RENAMED.get(target, ()))
                if not item.startswith("_")
            ]
        return getattr(*_locate(path, name))

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, _Alias):  # set by the import system
            super().__setattr__(name, value)
        else:
            module, new_name = _locate(self.__name__.removeprefix(_ROOT), name)
            vars(self).setdefault("__replaced__", {}).setdefault(name, getattr(module, new_name))
            setattr(module, new_name, value)

    def __delattr__(self, name: str) -> None:
        """Undoes `__setattr__`. Mocking tools end a patch in this way."""
        if name not in (replaced := vars(self).get("__replaced__", {})):
            raise AttributeError(name)
        setattr(*_locate(self.__name__.removeprefix(_ROOT), name), replaced.pop(name))

    def __dir__(self) -> list[str]:
        return self.__all__


class _Finder(MetaPathFinder, Loader):
    """The last finder to be asked, so a module that exists is never hidden."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = fullname.removeprefix(_ROOT)
        if old == fullname or old not in MOVED:
            return None
        return ModuleSpec(fullname, self, is_package=any(other.startswith(f"{old}.") for other in MOVED))

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Alias(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """An alias has no code of its own."""


_FINDER = _Finder()


def install_aliases() -> None:
    """Called by each top-level folder that has released modules under other paths."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.append(_FINDER)
