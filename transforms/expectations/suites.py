"""Suites of Great Expectations, run on tables in memory."""

import json
import logging
import re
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
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ONLY_IN_VERSION_0 = ("include_config", "parse_strings_as_datetimes", "output_strftime_format")

Outcome = tuple[bool, int | None]  # whether it was met, and by how many rows it was not


def read_suite(path: Path, label: str) -> list[Expectation]:
    """The JSON of a suite, as version 0 or 1 of Great Expectations writes it."""
    try:
        document = json.loads(path.read_bytes())
        suite = [
            Expectation(
                item.get("type") or item["expectation_type"],
                _arguments(item.get("kwargs", {}), document.get("suite_parameters") or {}),
            )
            for item in document["expectations"]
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


def _arguments(given: Mapping[str, Any], parameters: Mapping[str, Any]) -> dict[str, Any]:
    """With the suite's own parameters filled in, and without what only version 0 knew."""
    return {
        name: parameters.get(value.get("$PARAMETER", ""), value) if isinstance(value, dict) else value
        for name, value in given.items()
        if name not in _ONLY_IN_VERSION_0
    }


def run_suite(suite: list[Expectation], rows: pl.DataFrame, label: str) -> list[Outcome]:
    """An expectation that cannot be run, as on a column that the table lacks, is an error in the file."""
    context = _context()
    batch = _batches(context, "table").get_batch({"dataframe": _for_pandas(rows, suite)})
    outcomes = []
    for number, expectation in enumerate(_built(suite, label), 1):
        try:
            result = batch.validate(expectation)
        except Exception as error:  # the library records most errors, and raises the rest
            raise _cannot_run(str(error), rows, label, number) from None
        if causes := _causes(result.exception_info):
            raise _cannot_run(causes[0], rows, label, number)
        outcomes.append((bool(result.success), result.result.get("unexpected_count")))
    return outcomes


def check_suite(suite: list[Expectation], table: pl.DataFrame, label: str) -> None:
    """Raise for what is wrong with a suite whatever the rows are."""
    _built(suite, label)
    for number, item in enumerate(suite, 1):
        names = [item.arguments.get(key) for key in ("column", "column_A", "column_B")]
        for name in filter(None, names):
            if name not in table.columns and item.type != "expect_column_to_exist":
                raise _cannot_run(f"there is no column {name}", table, label, number)


def _cannot_run(cause: str, rows: pl.DataFrame, label: str, number: int) -> InputError:
    remedy = f"Check its arguments. The table's columns are: {', '.join(rows.columns)}."
    if "PandasExecutionEngine" in cause:
        remedy = "railrisk runs a suite on one table in pandas. Use an expectation that needs no SQL."
    elif "$PARAMETER" in cause:
        remedy = 'Write the value in its place, or give it under "suite_parameters".'
    return InputError(
        Problem(f"cannot be run ({cause.strip()})", remedy, label, key=f"expectations[{number}]")
    )


def _for_pandas(rows: pl.DataFrame, suite: list[Expectation]) -> Any:
    """pandas turns whole numbers into decimals beside an empty cell. A test of type or pattern would fail."""
    frame = rows.to_pandas()
    gaps = [column.name for column in rows if column.dtype.is_integer() and column.has_nulls()]
    for item in suite:
        name = item.arguments.get("column")
        if name in gaps and ("_type" in item.type or "_regex" in item.type):
            frame[name] = frame[name].astype("Int64").astype(object).where(frame[name].notna())
    return frame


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
        context.validation_definitions.add(definition).run(
            batch_parameters={"dataframe": _for_pandas(rows, suite)}
        )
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
        # pandas holds a date as a time, and refuses to compare it with a plain date.
        times: dict[str, Any] = {
            name: f"{text}T00:00:00"
            for name in ("min_value", "max_value")
            if _DATE.fullmatch(text := str(item.arguments.get(name)))
        }
        try:
            built.append(gx_registry.get_expectation_impl(item.type)(**item.arguments | times))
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
