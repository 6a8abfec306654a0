"""The unit that a header or a title gives."""

import re

from ....domain.units import KM_PER_MILE
from ..cells.words import without_accents

_FACTORS = (
    (1e9, r"billions?|bn|mrd|mld|milliard\w*|miliardi|(?:miles de|mil) millones|bilhoes"),
    (
        1e6,
        r"millions?|millionen|millones|milioni|milhoes|mill|mio|mln|mn|\(m\)|10\^?6|1e6|1[ .,]?000[ .,]?000",
    ),
    (
        1e3,
        r"thousands?|ths|tsd|tausend|milliers?|migliaia|millares|milhares|en miles|miles de|"
        r"'?000s?|10\^?3|1e3|1[ .,]?000",
    ),
)


def unit_factor(text: str) -> float | None:
    """The factor that turns figures under this text into kilometres. None if it gives no unit."""
    words = re.sub(r"[_\s-]+", " ", without_accents(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))
    factor = None
    for size, pattern in _FACTORS:
        if found := re.search(rf"(?<![\w.,])(?:{pattern})(?!\w)", words):
            factor, words = size, words.replace(found[0], " ")
            break
    if re.search(r"miles?\b", words) and not re.search(r"km\b|kilom", words):
        return (factor or 1) * KM_PER_MILE
    return factor


def as_setting(factor: float) -> str:
    """Such as 1e6 or 1.609344e6."""
    return re.sub(r"\.?0*e\+?0?", "e", f"{factor:.6e}").removesuffix("e0")
