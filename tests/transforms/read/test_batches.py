"""A file read in batches gives what it gives when read whole. All records here are synthetic."""

import gzip
import io
import random
from dataclasses import replace
from datetime import date, timedelta
from uuid import uuid4

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railrisk.domain.errors import InputError, distinct_cells
from railrisk.domain.settings import Settings
from railrisk.transforms.read import batches
from railrisk.transforms.read.ingest import read_file
from railrisk.transforms.read.spill import scan, write_rows

HEADER = ["network", "incident_id", "date", "event_type", "killed", "damage", "cause"]
ROWS = [["IT", f"A{n}", f"2020-01-{13 + n % 15}", "fire", str(n % 3), f"{n}.5", "axle"] for n in range(60)]
ODD_CELLS = [
    *("", " ", "NA", "-", "Total", "it", "GB", " A1 ", '="007"', "Incendio", "flood", "é", "1.234", "1,234"),
    *(
        "12,5",
        "1e3",
        "-1",
        "007",
        "13/01/2020",
        "01/13/2020",
        "03/04/2020",
        "2020-02-30",
        "2020-1-5",
        "43831",
    ),
    *('"two\nlines"', '"a;b"', '5" pipe', '"open', ' "padded"', "a;b"),
]
ODD_LINES = ["", ";;;;;;", ";".join(HEADER), "Source: synthetic;;;;;;", "Total;;;;9;;", "IT;short", "\r"]


@pytest.fixture(autouse=True)
def _short_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_BYTES", 900)
    monkeypatch.setattr(batches, "BATCH_ROWS", 25)


def lines(rows=ROWS):
    return [";".join(row) for row in [HEADER, *rows]]


def changed(column, text, at=range(60)):
    return [
        [text if name == column and number in at else cell for name, cell in zip(HEADER, row, strict=True)]
        for number, row in enumerate(ROWS)
    ]


def as_csv(lines, end="\n", encoding="utf-8"):
    return (end.join(lines) + end).encode(encoding)


def as_parquet():
    pl.read_csv(as_csv(lines()), separator=";", try_parse_dates=True).write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


def batches_used(folder, content, **entry):
    """Reads the file in both ways, and asserts that nothing tells them apart."""
    (path := folder / "file").write_bytes(content)
    options = Settings.model_validate({"sources": [{"path": "file", **entry}]})

    def keep(rows):
        write_rows(rows, batch := folder / uuid4().hex)
        return batch

    def outcome(keep):
        try:
            (reading,) = read_file(path, "file", options, keep)
        except InputError as error:
            return error.problems, 0
        rows = scan(reading.batches).collect() if reading.batches else reading.rows
        problems = sorted(map(str, distinct_cells(reading.problems)))
        rest = replace(reading, rows=None, batches=(), rows_in_batches=0, problems=problems)
        return (rows.schema, rows.rows(), reading.rows_read, rest), len(reading.batches)

    (whole, _), (in_batches, count) = outcome(None), outcome(keep)
    assert in_batches == whole
    return count


IN_BATCHES = {
    "plain": as_csv(lines()),
    "windows": as_csv(lines(), "\r\n", "utf-8-sig"),
    "no last line end": as_csv(lines())[:-1],
    "gzip": gzip.compress(as_csv(lines())),
    "parquet": as_parquet(),
    "title": as_csv(["Synthetic accidents;;;;;;", "", *lines()]),
    "empty lines": as_csv(lines(), "\n\n"),
    "quoted line ends": as_csv(lines(changed("cause", '"a\nb"'))),
    "german": as_csv(lines(changed("date", "31.12.2020"))).replace(b".5", b",5"),
    "a column that is empty in one batch": as_csv(lines(changed("cause", "", range(30)))),
    "a quoted value in one batch": as_csv(lines(changed("cause", '"a;b"', [59]))),
    "times of day": as_csv(lines(changed("date", "2020-01-13 12:30"))),
    "a mark in one batch": as_csv(lines(changed("damage", "12", range(1, 60)))),
    "a few bad cells": as_csv(lines(changed("killed", "some", (3, 58)))),
    "only bad cells": as_csv(lines(changed("killed", "some"))),
    "a bad cell in a batch without a mark": as_csv(lines(changed("damage", "12", range(1, 60)))).replace(
        b"A59;2020-01-27;fire;2", b"A59;2020-01-27;fire;two"
    ),
    "footnote": as_csv([*lines(), "Source: synthetic;;;;;;"]),
    "short notes": as_csv(["Synthetic accidents", "", *lines(changed("cause", '"a"')), "", "* New"], "\r\n"),
    "totals": as_csv([*lines(changed("network", "Total", range(0, 60, 4))), "Total;;;;60"]),
    "short rows": as_csv(lines()).replace(b"3.5;axle", b"3.5"),
    "a short row, and an empty one far below": as_csv(
        [*lines()[:5], "IT", *lines()[5:], ";;;;;;", "IT;B;;;;;"]
    ),
    "notes between the rows": as_csv(
        lines([row if n % 2 else ["See the note that stands below", *[""] * 6] for n, row in enumerate(ROWS)])
    ),
    "rows inside a late value": as_csv(lines(changed("cause", '"a\nIT;B;2020-01-13;fire;0;1.5;b"', [59]))),
    "a late accent": as_csv(lines(changed("cause", "négligence", [59])), encoding="cp1252"),
    "a longer word after the first accent": as_csv(lines(), encoding="cp1252")
    .replace(b";3.5;axle", b";3.5;d\xe9faut")
    .replace(b";59.5;axle", b";59.5;n\xe9gligence"),
    "a late date settles the order": as_csv(lines(changed("date", "03/04/2020")))
    + b"IT;B;04/13/2020;fire;;;\n",
    "a late day number": as_csv(lines(changed("date", "43831", [59]))),
    "years of two digits": as_csv(lines(changed("date", "14.01.20"))) + b"IT;B;13.01.20;fire;;;\n",
}
WHOLE = {
    "utf-16": as_csv(lines(), encoding="utf-16"),
    "two encodings": as_csv(lines(changed("cause", "é", [0]))) + b"IT;B;2020-01-13;fire;;;d\xe9faut\n",
    "the mark settles an earlier figure": as_csv(lines(changed("damage", "1.234", range(59)))),
    "a late sum of money settles an earlier one": as_csv(
        lines(changed("damage", "1.234", range(59)))
    ).replace(b"fire;0;", b"fire;0.0;"),
    "a padded quotation beside an empty line": as_csv(["", *lines(changed("cause", ' "a"', [1]))]),
    "both marks": as_csv(lines(changed("damage", "1,5", [59]))),
}


@pytest.mark.parametrize("name", IN_BATCHES)
def test_a_regular_file_is_read_in_batches(tmp_path, name):
    assert batches_used(tmp_path, IN_BATCHES[name]) >= 3


@pytest.mark.parametrize("name", WHOLE)
def test_batches_that_disagree_give_way_to_the_whole_file(tmp_path, name):
    assert batches_used(tmp_path, WHOLE[name]) == 0


@pytest.mark.parametrize(
    ("early", "late", "cause"),
    [
        ("2020-01-13", "03/04/2020", "order of day"),
        ("13/04/2020", "04/13/2020", "order of day"),
        ("2020-01-13;;;;;x", "2020-01-13;;;;;x", "more fields"),
    ],
)
def test_a_refusal_does_not_need_the_whole_file(tmp_path, early, late, cause):
    content = as_csv(lines(changed("date", early, [0]))) + f"IT;B;{late};fire;;;\n".encode()
    assert batches_used(tmp_path, content) == 0
    with pytest.raises(InputError, match=f"(?s)62.*{cause}|{cause}.*62"):
        batches.read_in_batches(tmp_path / "file", "file", Settings().source_for("file"), lambda _: tmp_path)


def test_a_mapping_applies_to_every_batch(tmp_path):
    content = as_csv(lines(changed("event_type", "F1"))).replace(b"incident_id", b"Nr")
    entry = {
        "columns": {"incident_id": "Nr"},
        "labels": {"event_type": {"F1": "fire"}},
        "drop": {"killed": ["2"]},
    }
    assert batches_used(tmp_path, content, **entry) >= 3


@pytest.mark.parametrize("years", [[2019, 2019], [2018, 2018]])
def test_filters_that_only_some_batches_meet(tmp_path, years):
    content = as_csv(lines(changed("date", "2019-01-13", range(5))))
    assert batches_used(tmp_path, content, years=years, drop={"incident_id": ["A1", "it's", "A59"]}) >= 3


def test_years_that_leave_out_rows_of_one_batch_in_a_file_without_order(tmp_path):
    rows = changed("date", "2019-03-04", [2])
    for number, row in enumerate(rows[3:]):
        row[2] = f"2020-{1 + number * 7 % 12:02}-{13 + number % 15}"
    assert batches_used(tmp_path, as_csv(lines(rows)), years=[2020, 2020]) >= 3


def test_what_only_the_whole_file_shows(tmp_path):
    """A repeat that differs in an unread column; a label, and a track type, in one batch only."""
    rows = changed("event_type", "F1", [3])
    rows[59] = [*rows[0][:-1], "wheel"]
    entry = {"labels": {"event_type": {"F1": "fire", "F2": "fire"}}}
    assert batches_used(tmp_path, as_csv(lines(rows)).replace(b"cause", b"note"), **entry) >= 3
    tracks = as_csv(lines(changed("cause", "main", range(59)))).replace(b"cause", b"track_type")
    assert batches_used(tmp_path, tracks) >= 3


def findings_of(folder, **entry):
    options = Settings.model_validate({"sources": [{"path": "file", **entry}]})
    return {item.code: item.message for item in read_file(folder / "file", "file", options)[0].findings}


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("more", [[], [""], ['IT;C;2020-01-13;fire;0;1.5;"a\n\n\nb"', ""]])
def test_a_line_of_empty_fields_does_not_hide_a_short_row(tmp_path, end, more):
    (tmp_path / "file").write_bytes(as_csv([*lines()[:2], "IT", ";;;;;;", *more, *lines()[2:4]], end))
    assert "in row 3." in findings_of(tmp_path)["short_rows"]


def dated(days, swapped):
    written = (
        f"{day:%Y-%d-%m}" if at in swapped and day.day <= 12 else str(day) for at, day in enumerate(days)
    )
    return as_csv(lines([[*row[:2], day, *row[3:]] for row, day in zip(ROWS, written, strict=True)]))


DAYS = [date(2020, 3, 1) + timedelta(2 * n) for n in range(60)]
SHUFFLED = random.Random(1).sample(DAYS, 60)
FROM_THE_1ST = [date(2020, 3, 20), *(date(2020, 4, 1 + n // 5) for n in range(58)), date(2020, 4, 15)]
SWAPS = {
    "all": (dated(DAYS, range(60)), {}, "= true"),
    "one in each batch": (dated(DAYS, (3, 31, 50)), {}, "= [5, 52]"),
    "batches without a certain day": (dated(FROM_THE_1ST, range(20, 30)), {}, "= [23, 31]"),
    "unsorted": (dated(SHUFFLED, range(60)), {}, "inside the file's period"),
    "rows that years leaves out": (dated(DAYS, range(60)), {"years": [DAYS[0], DAYS[-1]]}, "= true"),
}


@pytest.mark.parametrize("name", SWAPS)
def test_swapped_dates_are_judged_on_the_whole_file(tmp_path, name):
    content, entry, words = SWAPS[name]
    assert batches_used(tmp_path, content, **entry) >= 3
    assert words in findings_of(tmp_path, **entry)["dates_swapped"]


def test_a_kind_of_person_that_a_label_gives_is_added_across_batches(tmp_path):
    rows = [f"IT;A{n % 59};2020-01-13;{'on' if n < 59 else 'off'};1;0" for n in range(60)]
    content = as_csv(["network;incident_id;date;person_category;killed;seriously_injured", *rows])
    kinds = {"on": "other person at a platform", "off": "other person not at a platform"}
    assert batches_used(tmp_path, content, labels={"person_category": kinds}) == 0


@settings(max_examples=50)
@given(
    st.lists(st.tuples(st.integers(0, 59), st.integers(0, 6), st.sampled_from(ODD_CELLS)), max_size=3),
    st.lists(st.tuples(st.integers(0, 61), st.sampled_from(ODD_LINES)), max_size=1),
)
def test_any_oddity_anywhere(tmp_path, cells, more_lines):
    rows = [list(row) for row in ROWS]
    for row, column, text in cells:
        rows[row][column] = text
    content = lines(rows)
    for at, line in more_lines:
        content.insert(at, line)
    assert batches_used(tmp_path, as_csv(content)) in (0, 3, 4)
