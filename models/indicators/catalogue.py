"""Every indicator of Annex I: those of the reference table, and their splits and ratios."""

from dataclasses import dataclass
from functools import cache

from ...data import reference_table
from ...domain.vocabulary import ALL

QUANTITIES = ("killed", "seriously_injured")
ACCIDENTS = {  # by event type
    ALL: "significant_accidents",
    "collision": "collisions",
    "derailment": "derailments",
    "level_crossing": "level_crossing_accidents",
    "person_hit": "accidents_to_persons",
    "fire": "fires",
    "other": "other_accidents",
}
PERSONS = {  # how the name starts, by person category
    ALL: "",
    "passenger": "passengers_",
    "employee": "employees_",
    "level_crossing_user": "level_crossing_users_",
    "unauthorised": "trespassers_",
    "other": "other_persons_",
}
COUNTED_UNITS = ("accidents", "people", "events", "crossings")
_TYPES = (*list(ACCIDENTS.values())[1:], "collisions_with_rail_vehicle", "collisions_with_obstacle")


@dataclass(frozen=True)
class Indicator:
    name: str
    clause: str
    unit: str
    title: str
    part_of: str = ""
    split_of: tuple[str, str] | None = None  # for casualties by type of accident: the two indicators
    ratio_of: tuple[str, str, float] | None = None  # numerator, denominator, and the size of its unit

    @property
    def has_rate(self) -> bool:
        """Whether it is also given per million train-km."""
        return self.unit in (*COUNTED_UNITS, "EUR")


@cache
def catalogue() -> dict[str, Indicator]:
    """By name. Point 1.2 splits casualties by type of accident, and 1.2 and 6.2 ask for ratios."""
    listed = {row["name"]: Indicator(**row) for row in reference_table("safety_indicators")}  # pyright: ignore[reportArgumentType]
    more = [
        Indicator(
            f"{name}_in_{kind}",
            item.clause,
            item.unit,
            f"{item.title}, in {listed[kind].title.lower()}",
            item.part_of and f"{item.part_of}_in_{kind}",
            split_of=(name, kind),
        )
        for name, item in listed.items()
        if item.clause == "1.2"
        for kind in _TYPES
    ]
    quotients = [
        (f"passengers_{quantity}", base, size, word)
        for quantity in QUANTITIES
        for base, size, word in (("passenger_km", 1e9, "billion_"), ("passenger_train_km", 1e6, "million_"))
    ]
    quotients += [
        (name, base, 1.0, "")
        for name, item in listed.items()
        if item.clause == "6.2"
        for base in ("line_km", "track_km")
    ]
    for name, base, size, word in quotients:
        per, item = f"per {word.replace('_', ' ')}{listed[base].title.lower()}", listed[name]
        more.append(
            Indicator(
                f"{name}_per_{word}{base}",
                item.clause,
                per,
                f"{item.title}, {per}",
                ratio_of=(name, base, size),
            )
        )
    return listed | {item.name: item for item in more}


@cache
def ratios() -> dict[str, tuple[str, str, float]]:
    """Each ratio of points 1.2 and 6.2, with its `ratio_of`."""
    return {name: item.ratio_of for name, item in catalogue().items() if item.ratio_of}


@cache
def parts_of() -> dict[str, list[list[str]]]:
    """Each total of points 1 to 6, with each complete set of its parts."""
    groups: dict[tuple[str, str], list[str]] = {}
    for item in catalogue().values():
        if item.part_of:
            groups.setdefault((item.part_of, "own"), []).append(item.name)
        if item.split_of:
            casualties, kind = item.split_of
            whole = catalogue()[kind].part_of
            total = casualties if whole == ACCIDENTS[ALL] else f"{casualties}_in_{whole}"
            groups.setdefault((total, "by type"), []).append(item.name)
    found: dict[str, list[list[str]]] = {}
    for (total, _), parts in groups.items():
        found.setdefault(total, []).append(parts)
    return found
