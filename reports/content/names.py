"""Networks and series under the names that a reader knows."""

import re
from collections.abc import Iterable
from functools import cache, reduce
from typing import TYPE_CHECKING

from ...domain.lazy import lazy_import
from ...domain.networks import NETWORK_ALIASES
from ...domain.text import listed, some_of, words
from ...domain.vocabulary import ALL, ROAD_EVENT

if TYPE_CHECKING:
    import pycountry
else:
    pycountry = lazy_import("pycountry")

_ISO_CODES = {ours: iso for iso, ours in NETWORK_ALIASES.items()}
_EVENT_TITLES = {
    ALL: "all accidents",
    "derailment": "derailments",
    "collision": "collisions",
    "fire": "fires",
    "level_crossing": "level-crossing accidents",
    "person_hit": "persons hit by trains",
    "other": "other accidents",
    ROAD_EVENT: "road accidents with injury",
}


@cache
def network_title(network: str) -> str:
    """A country's English name. Any other network keeps its own."""
    if network == "XK":  # which ISO 3166 does not list
        return "Kosovo"
    country = pycountry.countries.get(alpha_2=_ISO_CODES.get(network, network)) if len(network) == 2 else None
    names = dict(country) if country else {}
    return names.get("common_name") or names.get("name") or network


def network_titles(networks: Iterable[str], limit: int = 5) -> str:
    """Such as `Austria, France and Spain`, or the first few and how many more there are."""
    titles = sorted({network_title(network) for network in networks})
    return listed(titles) if len(titles) <= limit else some_of(titles, limit)


def series_title(event_type: str, service: str = ALL) -> str:
    """Such as `derailments, freight trains`."""
    events = _EVENT_TITLES.get(event_type) or words(event_type)
    return events if service in (ALL, "road") else f"{events}, {service} trains"


def with_titles(sentence: str, network: str | None) -> str:
    """A stored sentence with the country's name for its code, and train-km for train_km. Paths stay."""

    def swap(text: str, old: str, new: str) -> str:
        return re.sub(rf"(?<![\w/.-]){re.escape(old)}(?![\w/-]|\.\w)", lambda _: new, text)

    for unit in ("train_km", "passenger_km", "vehicle_km", "track_km"):
        sentence = swap(sentence, unit, unit.replace("_", "-"))
    return swap(sentence, network, network_title(network)) if network else sentence


def finding_sentence(message: str, networks: Iterable[str]) -> str:
    """`with_titles` for a finding. One that quotes a file or gives a setting stays as it is."""
    if " = " in message or message.startswith(("inputs/", "assets/", "expectations/", "[")):
        return message
    return reduce(with_titles, (name for name in networks if name in message), with_titles(message, None))


def is_synthetic(name: str) -> bool:
    """Invented networks, assets and files say so in their names."""
    return "synthetic" in name.lower()
