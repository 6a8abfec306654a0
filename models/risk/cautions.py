"""The rules by which a pass is earned, and the sentences that say when one of them applied.

1. The standard's own figure is always given.
2. Where the standard leaves a choice, the verdict takes the worst, unless the user chooses.
3. Where the method misleads, a checked figure stands beside the standard's, and the worse one decides.
4. What could not be judged is `undetermined`.
5. A default that decides the verdict, and a figure near a limit, each get a caution.
"""

from ...domain.text import cell, number, words
from ...domain.vocabulary import AssetVerdict
from .result import Cell, worst

NEAR_LIMIT = 0.1  # as a share of the limit


def checked_verdict(
    standard: AssetVerdict, checked: AssetVerdict, why: str
) -> tuple[AssetVerdict, list[str]]:
    """Rule 3: the worse verdict, and a caution if that is not the standard's. `why` is a sentence."""
    if worst((standard, checked)) == standard:
        return standard, []
    return checked, [
        f"The standard's own figure gives {words(standard)}, but the verdict is {words(checked)}. {why}"
    ]


def near_limit(what: str, value: float, limit: float) -> list[str]:
    """Rule 5: a caution if a figure is within 10% of its limit, on either side. `what` is its name."""
    if not limit or not abs(value - limit) <= NEAR_LIMIT * abs(limit):
        return []
    return [
        f"{what} is {number(value)}, within {NEAR_LIMIT:.0%} of the limit of {number(limit)}. "
        "A small change in the inputs could change the verdict."
    ]


def deciding_default(
    key: str, default: Cell, verdict: AssetVerdict, other: Cell, other_verdict: AssetVerdict
) -> list[str]:
    """Rule 5: a caution if a key was left out, and another plausible value gives another verdict."""
    if other_verdict == verdict:
        return []
    return [
        f"`{key}` is not given, so {cell(default)} is assumed. With {cell(other)}, the verdict would be "
        f"{words(other_verdict)}. Give the real value."
    ]
