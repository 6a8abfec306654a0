"""Rows of one file with the same key. They are a repeat only if they agree in every column, read or not."""

from dataclasses import replace

import polars as pl

from ....domain.errors import Problem
from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import INPUT_TABLES, SEGMENT_COLUMNS, InputTable
from ..cells.periods import WHOLE_YEAR
from ..cells.words import by_distinct, column_named, folded, is_total, part_counts, part_number, trimmed
from ..flags import PARTIAL_FLAG, with_flags
from ..frames import hashes_shared, key_hash, name_rows
from ..reading import Reading
from .columns import carried
from .false_parts import with_sums_checked
from .parts import add_up
from .years import MONTHS

FINGERPRINT = "fingerprint"
OFFER_SUM = (
    "If the rows are parts of one figure, such as operators, months or victims, add sum = true to the "
    "file's [[sources]] entry."
)
# A file with several tables side by side repeats its traffic for each kind of event, and so on.
_REPEATED_FOR = {
    "traffic": ("event_type", "person_category"),
    "segment_traffic": ("event_type", "person_category"),
    "infrastructure": ("event_type", "person_category", "service"),
    "incident_counts": ("person_category",),
}
_SPLIT_BY_THE_DIRECTIVE = ("event_type", "person_category")

Roles = dict[str, str | None]  # our column, if any, for each header that is carried beside ours


def combined(reading: Reading, cells: pl.DataFrame, roles: Roles, source: Source) -> Reading:
    """The reading with its parts added up. `cells` has a row for each of its rows.

    Records keep a `fingerprint` for `checked_records`, which needs all the batches of their file.
    """
    table = INPUT_TABLES[reading.table or ""]
    name = next(
        (name for name in _SPLIT_BY_THE_DIRECTIVE if name in table.key and name in cells.columns), None
    )
    part = (
        pl.lit(None, pl.Int8)
        if name is None
        else by_distinct(cells[name], lambda text: part_number(text, name))
    )
    cells = cells.with_columns(part=part)
    if table.holds_records and not source.sum and not cells["part"].count():
        return reading if source.id_from or source.sum is False else _with_fingerprint(reading, cells, roles)
    if reading.rows.is_empty():
        return reading
    about = _describe(table, cells, roles)
    if source.sum:
        return _added(with_sums_checked(reading, cells, roles, source), about)
    if source.sum is None:
        reading = replace(reading, problems=reading.problems + _equal_parts(reading, about))
    is_short = about.select(pl.when(pl.col("months") != WHOLE_YEAR).then(pl.lit(PARTIAL_FLAG))).to_series()
    reading = replace(reading, rows=with_flags(reading.rows, is_short))
    return _with_listed_parts(reading, about, name) if name and about["part"].count() else reading


def has_listed_parts(cells: pl.DataFrame, source: Source) -> bool:
    """Whether a file or its entry has a kind of person that is added to another, perhaps in a later batch."""
    given = {*source.labels.get("person_category", {}).values(), source.constants.get("person_category", "")}
    texts = [pl.DataFrame([list(given)]), *(cells[name].unique().to_frame() for name in cells.columns[:-1])]
    return any(
        text.select(part_number(pl.first(), "person_category").count()).item()
        for text in texts
        if text.height < 100
    )


def fingerprints(reading: Reading) -> tuple[Reading, pl.DataFrame | None]:
    """The reading without its fingerprints, and the little that is needed to compare its records."""
    if FINGERPRINT not in reading.rows.columns:
        return reading, None
    key = key_hash(INPUT_TABLES[reading.table or ""])
    marks = reading.rows.select(FINGERPRINT, pl.col("source_row").cast(pl.UInt32), key=key)
    return replace(reading, rows=reading.rows.drop(FINGERPRINT)), marks


def checked_records(reading: Reading, marks: pl.DataFrame | pl.LazyFrame | None) -> Reading:
    """Two rows of one accident count once, but two rows of its victims may be two people."""
    if marks is None:
        return reading
    shared = hashes_shared([marks.lazy().select("key")], marks.lazy().select(pl.len()).collect().item())
    rivals = marks.lazy().filter(pl.col("key").is_in(shared.implode())).collect(engine="streaming")
    rows = rivals.filter(pl.col(FINGERPRINT).n_unique().over("key") > 1)["source_row"]
    if rows.is_empty():
        return reading
    unread = reading.dialect.get("not_read")
    where = f"a column that is not read ({unread[:200]})" if unread else "a label or a filtered column"
    message = f"{name_rows(rows)} share their key with another row, but differ in {where}"
    if reading.table == "incidents":
        text = (
            f"{reading.file}: {message}. Rows with one identifier count as one accident. {OFFER_SUM} If they "
            "are different accidents, use id_from. To confirm that they are repeats, add sum = false."
        )
        finding = Finding("rows_merged", text, reading.table, source_file=reading.file)
        return replace(reading, findings=[*reading.findings, finding])
    problem = Problem(message, f"{OFFER_SUM} If they are repeats, add sum = false.", reading.file)
    return replace(reading, problems=[*reading.problems, problem])


def _with_fingerprint(reading: Reading, cells: pl.DataFrame, roles: Roles) -> Reading:
    names = [carried(header) for header, role in roles.items() if role in (None, "person_category")]
    if not names:
        return reading
    return replace(
        reading, rows=reading.rows.with_columns(cells.select(names).hash_rows().alias(FINGERPRINT))
    )


def _describe(table: InputTable, cells: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """For each row: its `months`, how many of its cells say Total, the `series` of another table that it
    belongs to, and a `fingerprint` of all that is not a figure."""
    meant = {header: role or column_named(header) for header, role in roles.items()}
    series = [header for header, role in meant.items() if role in _REPEATED_FOR.get(table.name, ())]
    splits = [
        header
        for header, role in roles.items()
        if role not in (*table.column_names, MONTHS) and header not in series and not table.holds_records
    ]

    def hashed(headers: list[str]) -> pl.Expr:
        texts = (by_distinct(cells[carried(header)], folded).fill_null("") for header in headers)
        return pl.struct(pl.lit(0), *texts).hash()

    def says_total(header: str) -> pl.Expr:
        name = role if (role := roles[header]) and role in cells.columns else carried(header)
        is_blank = trimmed(pl.col(name)).is_null() & (role in SEGMENT_COLUMNS)
        return by_distinct(cells[name], is_total).fill_null(False) | is_blank

    return cells.with_columns(
        months=pl.col(MONTHS) if MONTHS in cells.columns else pl.lit(WHOLE_YEAR, pl.Int32),
        totals=pl.sum_horizontal(pl.lit(0), *(says_total(item).alias(carried(item)) for item in splits)),
        series=hashed(series),
        fingerprint=hashed(list(roles)),
    ).select("months", "totals", "part", "series", FINGERPRINT)


def added_across(readings: list[Reading], are_totals: pl.Series) -> list[Reading]:
    """The readings of several sheets, with all their rows added up in the first."""
    first, *others = readings
    rows = pl.concat([reading.rows for reading in readings], how="diagonal")
    about = pl.concat(
        reading.rows.with_columns(
            months=pl.lit(WHOLE_YEAR), totals=int(is_a_total), part=None, series=0, fingerprint=number
        ).select("months", "totals", "part", "series", FINGERPRINT)
        for number, (reading, is_a_total) in enumerate(zip(readings, are_totals, strict=True))
    )
    return [
        _added(replace(first, rows=rows), about),
        *(replace(item, rows=item.rows.clear()) for item in others),
    ]


def _added(reading: Reading, about: pl.DataFrame) -> Reading:
    added = add_up(INPUT_TABLES[reading.table or ""], reading.rows, about, reading.file)
    return replace(
        reading,
        rows=added.rows,
        rows_merged=reading.rows_merged + reading.rows.height - added.rows.height,
        problems=reading.problems + added.problems,
        findings=reading.findings + added.findings,
    )


def _with_listed_parts(reading: Reading, about: pl.DataFrame, name: str) -> Reading:
    """The Directive's two kinds of collision, and the like, add up unasked. One alone is not the whole."""
    table, part = INPUT_TABLES[reading.table or ""], pl.col("part")
    key = [*table.key, "series"]
    needed = pl.col(name).replace_strict(part_counts(name), default=0)
    rows = reading.rows.hstack(about).with_columns(
        is_split=((part.count() > 0) & (part.n_unique() == pl.len())).over(key),
        is_lacking=(pl.len().over(key) < needed) & ~part.has_nulls().over(key) & (not table.holds_records),
    )
    findings = []
    if (lacking := rows.filter("is_lacking")).height:
        message = (
            f"{reading.file}: only some of the kinds of {lacking[name][0]} in Directive (EU) 2016/798 "
            f"are given ({name_rows(lacking['source_row'])}), so their total is unknown. If the others are "
            "zero, add sum = true to its [[sources]] entry."
        )
        findings.append(Finding("unknown_part", message, table.name, source_file=reading.file))
        rows = rows.with_columns(
            pl.when(~pl.col("is_lacking")).then(pl.col(item)) for item in table.figure_names
        )
    split, others = rows.filter("is_split"), rows.filter(~pl.col("is_split")).select(reading.rows.columns)
    reading = replace(reading, findings=reading.findings + findings)
    if split.is_empty():
        return replace(reading, rows=others)
    added = _added(replace(reading, rows=split.select(others.columns)), split.select(about.columns))
    return replace(
        added, rows=pl.concat([added.rows, others], how="diagonal").sort("source_row", maintain_order=True)
    )


def _equal_parts(reading: Reading, about: pl.DataFrame) -> list[Problem]:
    """Unequal figures are a conflict, which the merge reports. Equal ones would merge unseen."""
    table = INPUT_TABLES[reading.table or ""]
    rows = reading.rows.hstack(about).drop_nulls(table.key)
    key = [*table.key, "series", "part"]
    differs = pl.struct(FINGERPRINT, "months").n_unique() > 1
    is_equal = [differs.over(*key, name) & (pl.col(name) > 0) for name in table.figure_names]
    is_blank = pl.all_horizontal(pl.col(table.figure_names).is_null())
    found = rows.filter(pl.any_horizontal(*is_equal, (differs & is_blank.any() & ~is_blank.all()).over(key)))
    if found.is_empty():
        return []
    message = (
        f"{name_rows(found['source_row'])} share their key with another row, such as "
        f"{' / '.join(map(str, found.select(table.key).row(0)))}, but differ in a label, a period or a "
        "column that is not read"
    )
    return [Problem(message, f"{OFFER_SUM} If they are repeats, add sum = false.", reading.file)]
