"""`[[sources]]`: how to treat particular input files."""

import codecs
import re
from collections.abc import Iterator
from datetime import date, timedelta
from fnmatch import fnmatchcase
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ..errors import suggest
from ..paths import plain_path
from ..tables import COLUMNS, FIRST_YEAR, INPUT_TABLES, LAST_YEAR
from ..validation import Positive, StrictModel

TO_FILL_IN = "FILL IN"  # marks the lines of a draft that only the user can complete

DecimalMark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]


def _as_text(value: object) -> object:
    """TOML's numbers, dates and booleans, as a cell would hold them."""
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, dict | list) else str(value)


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Cell = Annotated[str, BeforeValidator(_as_text)]
Cells = Annotated[tuple[Cell, ...], BeforeValidator(_as_list)]

_NUMERIC = list(dict.fromkeys(name for table in INPUT_TABLES.values() for name in table.figure_names))


def _is_for_assets(path: str) -> bool:
    folders = re.split(r"[/\\]", path)[:2]
    return "assets" in folders and folders[0] != "inputs"


def _flat(entries: dict[str, object], holds_tables: bool) -> Iterator[tuple[str, object]]:
    for name, value in entries.items():
        if isinstance(value, dict) and (
            not holds_tables or any(isinstance(inner, dict) for inner in value.values())
        ):
            yield from ((f"{name}.{rest}", inner) for rest, inner in _flat(value, holds_tables))
        else:
            yield name, value


def _check_names(names: list[str], allowed: list[str], what: str) -> None:
    for name in names:
        if name not in allowed:
            raise ValueError(f"{name} is not {what}. {suggest(name, allowed)}")


class FileOptions(StrictModel):
    """Where the table is in a file and how it is written. What is left out is detected."""

    encoding: str | None = None
    delimiter: str | None = None
    member: str | None = None
    sheet: str | Annotated[int, Field(ge=1)] | None = None
    header_row: Annotated[int, Field(ge=1, le=1_000_000)] | None = None

    @field_validator("encoding")
    @classmethod
    def _is_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError("unknown encoding. Use a name such as utf-8, cp1252 or iso-8859-2.") from None
        return codecs.lookup(name).name.removesuffix("-sig")

    @field_validator("delimiter")
    @classmethod
    def _is_delimiter(cls, text: str) -> str:
        text = "\t" if text.lower() in ("tab", "\\t") else text
        if len(text) != 1 or not text.isascii() or text in '"\r\n \x00':
            raise ValueError('not a delimiter. Give one character, such as ";", or "tab".')
        return text


class Source(FileOptions):
    """One entry. Filters and `id_from` can name our columns or the file's; docs/mappings.md has each key."""

    path: str
    priority: int = 0
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    missing: Cells = ()
    table: Cells = ()
    fill_down: Cells = ()
    keep: dict[str, Cells] = Field(default_factory=dict)
    drop: dict[str, Cells] = Field(default_factory=dict)
    unpivot: str | None = None
    across: Literal["year", "month", "event_type", "service", "person_category"] = "year"
    columns: dict[str, Cell] = Field(default_factory=dict)
    constants: dict[str, Cell] = Field(default_factory=dict)
    labels: dict[str, dict[str, Cell]] = Field(default_factory=dict)
    scale: dict[str, Positive] = Field(default_factory=dict)
    id_from: Cells = ()
    year_start_month: Annotated[int, Field(ge=1, le=12)] | None = None
    years: tuple[date, date] | None = None  # given as years or as days
    sum: bool | None = None  # true: rows with one key are parts; false: they are repeats
    period: str | None = None  # the header of a column of months or quarters; "" for none
    swapped_dates: bool | tuple[int, int] | None = None  # in all rows, or from one row to another
    keep_names: Cells = ()
    extra_fields: bool = False  # text to the right of the last header is stray, and no sign of a shifted row

    @field_validator("path")
    @classmethod
    def _is_path(cls, path: str) -> str:
        if any(character < " " for character in path):
            raise ValueError("a backslash in double quotes was read as an escape. Use forward slashes.")
        return path

    @field_validator("years", mode="before")
    @classmethod
    def _as_days(cls, given: object, info: ValidationInfo) -> object:
        if given is None:
            return None
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise ValueError("not a first and a last year. Write it like [2006, 2024].")
        if any(isinstance(end, int | float) and end not in range(FIRST_YEAR, LAST_YEAR + 1) for end in given):
            raise ValueError(
                f"a year is not between {FIRST_YEAR} and {LAST_YEAR}. Write it with four digits."
            )
        month = info.data.get("year_start_month") or 1
        return [
            date(int(end) + after, month, 1) - timedelta(days=after) if isinstance(end, int | float) else end
            for after, end in enumerate(given)
        ]

    @field_validator("columns", "constants", "scale", "keep", "drop", "labels", mode="before")
    @classmethod
    def _with_dotted_keys(cls, given: object, info: ValidationInfo) -> object:
        """TOML nests `columns.trains.passenger.per_day`, which is one key of an asset."""
        if not isinstance(given, dict) or not _is_for_assets(info.data.get("path", "")):
            return given
        return dict(_flat(given, info.field_name == "labels"))

    @field_validator("columns", "constants", "labels")
    @classmethod
    def _are_columns(cls, entries: dict[str, object], info: ValidationInfo) -> dict[str, object]:
        if _is_for_assets(info.data.get("path", "")):
            return entries
        for name in entries:
            if name not in COLUMNS:
                remedy = f"Our name goes on the left of the equals sign. {suggest(name, COLUMNS)}"
                raise ValueError(f"{name} is not a column of an input table. {remedy}")
        return entries

    @field_validator("scale", "unpivot")
    @classmethod
    def _are_quantities(cls, given: dict[str, float] | str, info: ValidationInfo) -> dict[str, float] | str:
        if not _is_for_assets(info.data.get("path", "")):
            _check_names([given] if isinstance(given, str) else list(given), _NUMERIC, "a column of figures")
        return given

    @field_validator("table")
    @classmethod
    def _are_tables(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        _check_names(list(names), list(INPUT_TABLES), "an input table")
        return tuple(dict.fromkeys(names))

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.years and self.years[0] > self.years[1]:
            raise ValueError("the years end before they start. Write years = [first, last].")
        given = [*self.columns, *self.constants, *([self.across, self.unpivot] if self.unpivot else [])]
        given += ["incident_id"] if self.id_from else []
        for name in given:
            if given.count(name) > 1:
                raise ValueError(
                    f"{name} is given twice. Keep one of columns, constants, unpivot and id_from."
                )
        return self

    @property
    def is_for_assets(self) -> bool:
        """Whether the path is under assets/. The entry then names keys of assets in place of our columns."""
        return _is_for_assets(self.path)

    @property
    def maps_columns(self) -> bool:
        """Whether the entry says what the file's columns are, so that no publisher's layout is tried."""
        return bool(self.columns or self.unpivot or self.id_from)

    @property
    def changes_values(self) -> bool:
        return bool(self.constants or self.labels or self.scale)

    @property
    def kept_names(self) -> tuple[str, ...]:
        """The networks that are not to be taken for a country. A label that maps to itself says so too."""
        own = (name for name, meaning in self.labels.get("network", {}).items() if name == meaning)
        return (*self.keep_names, *own)

    def year_of(self, day: date) -> int:
        """The calendar or financial year in which a day lies."""
        return day.year - (day.month < (self.year_start_month or 1))

    def mentions(self, column: str) -> bool:
        """Whether the entry says where one of our columns is, or what its words mean."""
        return column in self.columns or column in self.constants or column in self.labels

    def matches(self, file: str) -> bool:
        pattern, file = plain_path(self.path), plain_path(file)
        return file == pattern or fnmatchcase(file, pattern)
