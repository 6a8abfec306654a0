"""The risk of dangerous goods under other values of the assumptions."""

from collections.abc import Iterator
from dataclasses import replace

from ..sensitivity import Variant, changed
from .dg_qram import is_curve
from .societal import Analysis, Event
from .study import INDEX_KEY, KEY

TRAFFIC_KEYS = ("hourly_vehicles_per_lane", "speed_kmh")  # lower values can give more victims

Varied = list[tuple[Variant, list[Event]]]


def sensitivities(analysis: Analysis) -> Varied:
    """The events of 5.2.3.1 with another plausible value of each assumption.

    Imported F-N curves are used as given, so nothing is varied for them.
    """
    table = analysis.study.dg_qram_results
    if table and is_curve(analysis.evidence.attachments[table]):
        return []
    varied: Varied = []
    for times in (0.5, 2):
        events = [
            replace(item, frequency_per_year=times * item.frequency_per_year) for item in analysis.events
        ]
        varied.append((changed(analysis.tunnel, {INDEX_KEY: times * analysis.accident_index}), events))
    for key, value in _other_values(analysis):
        variant = changed(analysis.tunnel, {key: value})
        if variant.tunnel.hourly_vehicles_per_lane >= variant.tunnel.jam_hourly_vehicles_per_lane:
            continue
        if key in TRAFFIC_KEYS:
            variant = replace(variant, is_open=True, is_given=True)
        study = variant.tunnel.dangerous_goods or analysis.study
        varied.append((variant, replace(analysis, tunnel=variant.tunnel, study=study).events))
    return varied


def _other_values(analysis: Analysis) -> Iterator[tuple[str, float]]:
    """Imported outcomes hold only for the inputs that DG QRAM was given, so only their frequencies vary."""
    tunnel, study, screening = analysis.tunnel, analysis.study, analysis.study.screening
    yield f"{KEY}.share", min(2 * study.share, tunnel.heavy_vehicle_share)
    if study.dg_qram_results:
        return
    yield from ((key, 0.8 * getattr(tunnel, key)) for key in TRAFFIC_KEYS)
    yield "users.light_occupants", tunnel.users.light_occupants + 0.5
    yield "smoke.natural_air_speed_m_s", tunnel.smoke.natural_air_speed_m_s / 2
    yield "smoke.natural_air_speed_m_s", tunnel.smoke.natural_air_speed_m_s * 2
    yield "smoke.front_speed_in_range", 1
    yield f"{KEY}.screening.explosion_delay_s", 2 * screening.explosion_delay_s
    yield f"{KEY}.screening.injury_dose", screening.injury_dose / 2
    if tunnel.has("drainage"):
        yield f"{KEY}.screening.undrained_share", min(2 * screening.undrained_share, 1)
    if tunnel.pushes_smoke_ahead:
        yield f"{KEY}.screening.fan_failure_probability", min(2 * screening.fan_failure_probability, 1)
        yield "ventilation.push_speed_m_s", tunnel.ventilation.push_speed_m_s / 2
