"""What stands beside the verdict on dangerous goods: cautions, required actions and limits of operation."""

from collections.abc import Iterator

from .....domain.vocabulary import AssetVerdict
from ...cautions import near_limit
from ...result import OperatingLimit
from ..findings import open_points
from .frequencies import warehouse_rate
from .sensitivity import Varied
from .societal import CRITERION, Analysis, highest_intercept, verdict_of
from .study import Study

MEASURES = {
    "alarp": "Reduce the risk of dangerous goods as far as is reasonably practicable. Compare restricted "
    "hours, convoys and other routes (5.2.3.2 and 5.3.1).",
    "unacceptable": "Restrict or ban dangerous goods, or change the tunnel's design or equipment (5.2.3.2).",
}


def cautions(analysis: Analysis, varied: Varied) -> Iterator[str]:
    """Why the verdict of 5.2.3.2 could mislead."""
    for limit in (CRITERION.lower_intercept, CRITERION.upper_intercept):
        yield from near_limit(
            "The highest F x N of dangerous goods", highest_intercept(analysis.events), limit
        )
    verdict = verdict_of(analysis.events)
    yield from open_points(
        "verdict on dangerous goods", verdict, [(variant, verdict_of(events)) for variant, events in varied]
    )
    if (rate := warehouse_rate(analysis.tunnel, analysis.study, analysis.evidence)) and rate.caution:
        yield rate.caution
    if analysis.tunnel.congested and not analysis.study.dg_qram_results and verdict != "unacceptable":
        yield (
            "The tunnel is congested, but the screening of dangerous goods assumes that the traffic flows "
            "until the accident. A standing queue puts more people near it, so the verdict may be too good."
        )


def actions(study: Study, verdict: AssetVerdict) -> Iterator[str]:
    """What 5.2 asks of the owner."""
    if verdict in MEASURES:
        yield MEASURES[verdict]
    if not study.dg_qram_results:
        yield "Confirm the screening of dangerous goods with DG QRAM, as the method requires (5.2)."


def operating_limits(study: Study) -> Iterator[OperatingLimit]:
    """The goods for which the frequencies of 5.2.2.4 were computed."""
    name = "highest share of vehicles with dangerous goods"
    yield OperatingLimit(name=name, value=round(100 * study.share, 9), unit="%", clause="5.2.2.4")
    cargoes = ", ".join(cargo for cargo, share in study.cargo_shares.items() if share)
    yield OperatingLimit(name="cargoes that were assessed", value=cargoes or "none", clause="table 29")
