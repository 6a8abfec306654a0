"""What equipment does to the escape and to the count of people trapped (table 14)."""

from math import inf

from .asset import RoadTunnel
from .fires import DesignFire

CLEAR_SPEED_M_S = 1.0  # Ve1
UNLIT_SPEED_M_S, LIT_SPEED_M_S, SIGNS_GAIN_M_S = 0.3, 0.5, 0.1
UNWARNED_REACTION_S = 15.0
CLOSURE_S, CLOSURE_WITH_DETECTION_S = 240.0, 180.0

LIGHTING = ("safety_lighting", "emergency_lighting", "ups")
SECOND_SUPPLY = ("generators", "dual_power_supply")
SURVEILLANCE = ("control_centre", "cctv", "incident_detection")
WARNINGS = ("public_address", "message_signs", "portal_message_signs", "radio_messages")
CLOSURE = ("traffic_lights", "barriers", "control_centre")
# All that changes the smoke, the queue or a path. Any other item changes only a factor.
ACTING_ON_ESCAPE = frozenset(
    (*LIGHTING, *SECOND_SUPPLY, *SURVEILLANCE, *WARNINGS, *CLOSURE, "exit_signs", "ventilation")
)


def is_lit(tunnel: RoadTunnel) -> bool:
    """Whether the lighting goes on working in a fire (table 14)."""
    return tunnel.has(*LIGHTING) and tunnel.has_any(*SECOND_SUPPLY)


def groping_speed_m_s(tunnel: RoadTunnel) -> float:
    """Walking speed in smoke that has come down."""
    return (LIT_SPEED_M_S if is_lit(tunnel) else UNLIT_SPEED_M_S) + SIGNS_GAIN_M_S * tunnel.has("exit_signs")


def late_speed_m_s(tunnel: RoadTunnel) -> float:
    """Ve2. Fans keep the smoke up or away, so people keep their speed (4.3.2)."""
    return CLEAR_SPEED_M_S if tunnel.has("ventilation") else groping_speed_m_s(tunnel)


def reaction_s(tunnel: RoadTunnel) -> float:
    """tr, of those behind the accident. Warnings count only where a control centre can see the fire."""
    if not tunnel.has(*SURVEILLANCE):
        return UNWARNED_REACTION_S
    gains = tunnel.warnings
    signs_s = max(
        gains.message_signs_s * tunnel.has("message_signs"),
        gains.portal_message_signs_s * tunnel.has("portal_message_signs"),
    )
    voices_s = gains.public_address_s * tunnel.has("public_address")
    voices_s += gains.radio_messages_s * tunnel.has("radio_messages")
    return max(0.0, UNWARNED_REACTION_S - signs_s - voices_s)


def closure_s(tunnel: RoadTunnel) -> float:
    """When lights and barriers stop traffic at the portals; infinite if they never do."""
    if tunnel.warnings.closure_s is not None:
        return tunnel.warnings.closure_s
    if not tunnel.has(*CLOSURE):
        return inf
    return CLOSURE_WITH_DETECTION_S if tunnel.has("incident_detection") else CLOSURE_S


def trapped_factor(tunnel: RoadTunnel, fire: DesignFire) -> float:
    """What drainage and extinguishers do to the count of people trapped (table 14)."""
    drainage = fire.drainage_factor if tunnel.has("drainage") else 1.0
    has_extinguishers = tunnel.has_any("emergency_stations", "extinguishers")
    return drainage * (fire.extinguisher_factor if has_extinguishers else 1.0)
