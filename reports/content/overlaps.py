"""Networks whose names show that one includes another, so that they must not be added up."""

import re
from collections.abc import Collection

from ...domain.networks import network_name
from .names import network_title

_UNION = re.compile(r"(EU|European Union)([ _-]?\(?\d\d\b.*|[ _-]?\d\d_.*)?", re.IGNORECASE)
_SEPARATOR = re.compile(r"[\s_/:,.(\u2013-]")


def counted_twice(networks: Collection[str]) -> set[str]:
    """`IT-RFI` and `Italy, north` beside `IT`; and `EU27` beside any country."""
    countries = set(filter(is_country, networks))
    return {
        name
        for name in set(networks) - countries
        if (countries and _UNION.fullmatch(name)) or countries & _countries_at_start(name)
    }


def is_country(network: str) -> bool:
    """The Channel Tunnel is reported as one, apart from France and the United Kingdom."""
    return network == "CHUNNEL" or network_title(network) != network


def _countries_at_start(name: str) -> set[str]:
    """A code counts only in capitals, since "No 1 line" is not in Norway."""
    starts = (name[: found.start()] for found in _SEPARATOR.finditer(name))
    return {network_name(start) for start in starts if len(start) > 3 or start.isupper()}
