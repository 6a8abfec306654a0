"""Suites of Great Expectations, run on tables in memory."""

import json
import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.lazy import lazy_import
from ...domain.telemetry import disable_telemetry
from .own import Expectation

if TYPE_CHECKING:
    import great_expectations as gx
    from great_expectations.data_context.types import base as gx_types
    from great_expectations.expectations import registry as gx_registry
else:
    gx = lazy_import("great_expectations")
    gx_types = lazy_import("great_expectations.data_context.types.base")
    gx_registry = lazy_import("great_expectations.expectations.registry")

_FORM = 'Save it as Great Expectations does: {"expectations": [{"type": "expect_...", "kwargs": {...}}]}.'

_SOURCE = "table"  # short, since it is in the file name of each page and Windows limits a path

Outcome = tuple[bool, int | None]  # whether it was met, and by how many rows it was not


def read_suite(path: Path, label: str) -> list[Expectation]:
    """The JSON of a suite, as version 0 or 1 of Great Expectations writes it."""
    try:
        entries = json.loads(path.read_bytes())["expectations"]
        suite = [
            Expectation(item.get("type") or item["expectation_type"], dict(item.get("kwargs", {})))
            for item in entries
        ]
    except json.JSONDecodeError as error:
        raise InputError(Problem(f"is not JSON ({error.msg})", _FORM, label, error.lineno)) from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(Problem("is not a suite of expectations", _FORM, label)) from None
    for number, item in enumerate(suite, 1):
        condition, parser = item.arguments.get("row_condition"), item.arguments.get("condition_parser")
        is_code = isinstance(condition, str) and not str(parser).startswith("great_expectations")
        if is_code or "pass_through" in json.dumps(condition):
            remedy = 'Use "condition_parser": "great_expectations", and write it like col("year") > 2010.'
            raise InputError(
                Problem(
                    "pandas would run this row_condition as code",
                    remedy,
                    label,
                    key=f"expectations[{number}]",
                )
            )
    return suite


def run_suite(suite: list[Expectation], rows: pl.DataFrame, label: str) -> list[Outcome]:
    """An expectation that cannot be run, as on a column that the table lacks, is an error in the file."""
    context = _context()
    batch = _batches(context, "table").get_batch({"dataframe": rows.to_pandas()})
    outcomes = []
    for number, expectation in enumerate(_built(suite, label), 1):
        result = batch.validate(expectation)
        if causes := _causes(result.exception_info):
            remedy = f"Check its arguments. The table's columns are: {', '.join(rows.columns)}."
            raise InputError(
                Problem(f"cannot be run ({causes[0].strip()})", remedy, label, key=f"expectations[{number}]")
            )
        outcomes.append((bool(result.success), result.result.get("unexpected_count")))
    return outcomes


def write_data_docs(checks: Iterable[tuple[str, list[Expectation], pl.DataFrame]], folder: Path) -> None:
    """Run each named suite on its rows, and write Great Expectations' own pages about the outcome."""
    site = {
        "class_name": "SiteBuilder",
        "show_how_to_buttons": False,
        "store_backend": {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(folder)},
        "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
    }
    context = _context({"railrisk": site})
    for name, suite, rows in checks:
        stored = context.suites.add(gx.ExpectationSuite(name, _built(suite, name)))
        definition = gx.ValidationDefinition(name=name, data=_batches(context, name), suite=stored)
        context.validation_definitions.add(definition).run(batch_parameters={"dataframe": rows.to_pandas()})
    context.build_data_docs()


def _context(sites: Mapping[str, Any] | None = None) -> Any:
    disable_telemetry()
    config = gx_types.DataContextConfig(
        store_backend_defaults=gx_types.InMemoryStoreBackendDefaults(),
        data_docs_sites=dict(sites or {}),
        progress_bars=gx_types.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    context = gx.get_context(project_config=config, mode="ephemeral")
    context.data_sources.add_pandas(_SOURCE)
    return context


def _batches(context: Any, name: str) -> Any:
    source = context.data_sources.get(_SOURCE)
    return source.add_dataframe_asset(name).add_batch_definition_whole_dataframe("all")


def _built(suite: list[Expectation], label: str) -> list[Any]:
    built = []
    for number, item in enumerate(suite, 1):
        try:
            built.append(gx_registry.get_expectation_impl(item.type)(**item.arguments))
        except Exception as error:  # the library has many kinds, and each means that the entry is wrong
            cause, remedy = " ".join(str(error).split())[:200], "Check its type and its kwargs."
            raise InputError(
                Problem(f"is not a valid expectation ({cause})", remedy, label, key=f"expectations[{number}]")
            ) from None
    return built


def _causes(info: Any) -> list[str]:
    """The library gives one record of an exception, or one for each metric."""
    records = [info] if "raised_exception" in (info or {}) else list((info or {}).values())
    return [str(record["exception_message"]) for record in records if record["raised_exception"]]
