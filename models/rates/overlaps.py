"""Networks whose names show that one includes another, so that their events must not count twice."""

import re
from collections.abc import Collection
from functools import cache
from typing import TYPE_CHECKING

from ...domain.lazy import lazy_import
from ...domain.networks import NETWORK_ALIASES, network_name

if TYPE_CHECKING:
    import pycountry
else:
    pycountry = lazy_import("pycountry")

_UNION = re.compile(r"(EU|European Union)([ _-]?\(?\d\d\b.*|[ _-]?\d\d_.*)?", re.IGNORECASE)
_SEPARATOR = re.compile(r"[\s_/:,.(\u2013-]")
_NOT_IN_ISO_3166 = {*NETWORK_ALIASES.values(), "XK", "CHUNNEL"}


def counted_twice(networks: Collection[str]) -> set[str]:
    """`IT-RFI` and `Italy, north` beside `IT`; and `EU27` beside any country (docs/rates.md)."""
    return {name for name, _ in _overlaps(networks)}


def overlapping(network: str, networks: Collection[str]) -> set[str]:
    """Those of `networks` that include `network`, or are a part of it (docs/rates.md)."""
    return {name for pair in _overlaps({network, *networks}) if network in pair for name in pair} - {network}


def not_to_count(networks: Collection[str], fewest: int) -> set[str]:
    """The networks to set aside, so that the others do not overlap (docs/rates.md).

    A country stands for its parts. If that leaves fewer than `fewest`, the parts stand for their country.
    """
    pairs = _overlaps(networks)
    parts = {name for name, _ in pairs}
    wholes = {name if _UNION.fullmatch(name) else country for name, country in pairs}
    return wholes if len(networks) - len(parts) < fewest <= len(networks) - len(wholes) else parts


@cache
def is_country(network: str) -> bool:
    """The Channel Tunnel is reported as one, apart from France and the United Kingdom (docs/rates.md)."""
    return network in _NOT_IN_ISO_3166 or (
        len(network) == 2 and bool(pycountry.countries.get(alpha_2=network))
    )


def _overlaps(networks: Collection[str]) -> list[tuple[str, str]]:
    """Each part or union, with each country that it overlaps with."""
    suspects = [name for name in networks if _UNION.fullmatch(name) or _SEPARATOR.search(name)]
    countries = set(filter(is_country, networks)) if suspects else set()
    return [
        (name, country)
        for name in (suspects if countries else ())
        for country in (countries if _UNION.fullmatch(name) else countries & _countries_at_start(name))
    ]


@cache
def _countries_at_start(name: str) -> frozenset[str]:
    """A code counts only in capitals, since "No 1 line" is not in Norway."""
    starts = (name[: found.start()] for found in _SEPARATOR.finditer(name))
    return frozenset(network_name(start) for start in starts if len(start) > 3 or start.isupper())
