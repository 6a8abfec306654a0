"""Each short cut in reading a column gives what the general expression gives for every cell."""

from datetime import date

import polars as pl
import pytest

from railrisk.domain.tables import COLUMNS
from railrisk.transforms.read.canonical import Notation, typed
from railrisk.transforms.read.cells.codes import coded
from railrisk.transforms.read.cells.dates import to_date, to_dates
from railrisk.transforms.read.cells.numbers import are_digits, shown_marks, to_number
from railrisk.transforms.read.spill import scan, write_rows

FIGURES = [
    f"{sign}{whole}{fraction}"
    for sign in ("", "-", "+")
    for whole in ("", "0", "007", "12", "1234", "1.234", "1,234", "0,234", "1.234.567", "1,23,456", "9" * 400)
    for fraction in ("", ".5", ",5", ".", ",125", ".125", "e2", " €")
]
DAYS = {
    "iso": ["2020-12-31", "1999-01-02"],
    "impossible": ["2020-02-30", "2020-01-02"],
    "year last": ["31.12.2020", "1/2/20", "12-31-2020", "30.02.2020", "01.02.0999", "20-01-02"],
    "mixed": ["31.12.2020", "2020-01-02", "43831", "5 May 2020", "20200102", "x"],
}


@pytest.mark.parametrize("mark", [".", ",", None])
def test_figures(mark):
    cells = pl.DataFrame({name: [*FIGURES, None, "NA"] for name in ("damage", "killed")})
    expected = cells.select(to_number(pl.first(), mark)).to_series()
    expected = expected.scatter(FIGURES.index("12"), None)
    damage, killed = cells.select(
        typed(COLUMNS[name], cells, Notation(mark, missing=(" 12",))).alias(name) for name in cells.columns
    )
    assert damage.to_list() == expected.to_list()
    assert killed.to_list() == [None if value is None or value % 1 else value for value in expected]


def test_a_missing_mark_among_usual_figures():
    cells = pl.DataFrame({"damage": ["1.234,5", "NA", None, "-9", "7"]})
    values = cells.select(typed(COLUMNS["damage"], cells, Notation(",", missing=("-9",)))).to_series()
    assert values.to_list() == [1234.5, None, None, None, 7]


@pytest.mark.parametrize(
    ("first", "last", "marks"),
    [("1,5", "1.234,5", ","), ("1,5", "1.5", ".,"), ("1,5", "1,234,567", ".,"), ("1,234", "1.5", ".")],
)
def test_a_late_figure_shows_its_mark(first, last, marks):
    assert shown_marks([pl.Series([first] * 2000 + [last])]) == set(marks)


@pytest.mark.parametrize("text", ["", "+1", "1 ", "\u0663", "²", "1" * 16])
def test_what_is_not_digits(text):
    assert are_digits(pl.Series(["1", None]))
    assert not are_digits(pl.Series(["1", None, text]))


@pytest.mark.parametrize("order", ["dmy", "mdy", "ymd", None])
def test_dates(order):
    every = pl.DataFrame({"day": [day for days in DAYS.values() for day in days]})
    expected = dict(every.with_columns(date=to_date(pl.first(), order)).rows())
    for days in DAYS.values():
        assert to_dates(pl.Series(days), order).to_list() == [expected[day] for day in days]


def test_a_coded_column_after_a_filter():
    cells = coded(pl.Series("date", ["2020-01-02", "x", None, "2020-01-03 10:00", "2020-01-02"])).to_frame()[
        1:
    ]
    days = cells.select(typed(COLUMNS["date"], cells)).to_series()
    assert days.to_list() == [None, None, date(2020, 1, 3), date(2020, 1, 2)]


def test_constant_columns_come_back_from_the_disk(tmp_path):
    schema = {"first": pl.String, "text": pl.String, "day": pl.Date, "count": pl.Int64}
    batches = [
        [("a", 'é"', None, 1), ("a", 'é"', None, 1)],
        [("a", "x", None, None), ("a", "y", date(2020, 1, 2), None), ("a", "x", None, None)],
        [],
        [(None, None, None, None)],
        [("a", "", None, 2), ("b", None, None, 2)],
    ]
    paths = [tmp_path / f"[{number}]" for number in range(len(batches))]
    for rows, path in zip(batches, paths, strict=True):
        write_rows(pl.DataFrame(rows, schema, orient="row"), path)
    found = scan(paths).collect()
    assert (found.schema, found.rows()) == (schema, [row for rows in batches for row in rows])
    assert pl.read_parquet(paths[0], glob=False).columns == ["first", "count"]
