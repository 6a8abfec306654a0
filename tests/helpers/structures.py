"""Synthetic structures, and a synthetic network for them."""

from collections import defaultdict
from functools import cache

import numpy as np

from railrisk.domain.vocabulary import GRAVITY
from railrisk.models.risk.evidence import Evidence, Rate
from railrisk.models.risk.registry import assess, assess_many, parse_asset

SWEEP_TOLERANCE = 1e-9
PASSENGER = {"class": "passenger", "per_day": 150, "speed_kmh": 160, "passengers": 300}
FREIGHT = {"class": "freight", "per_day": 50, "speed_kmh": 100}
OVERPASS = {
    "kind": "structure_impact",
    "name": "Overpass",
    "gauge": "iberian",
    "tracks": 2,
    "support_distance_m": 4.0,
    "switches": True,
    "use": "road_medium",
    "trains": [PASSENGER, FREIGHT],
}
NO_SWITCHES = {"type": "remove_switches", "investment_eur": 400_000, "life_years": 40}
WALL = {
    "type": "containment_wall",
    "investment_eur": 90_000,
    "maintenance_eur_per_year": 500,
    "life_years": 50,
}


def network(passenger=None, freight=None, on_switch=(10, 20), off_switch=(42, 39)):
    rates = {
        ("XX", "derailment", "passenger"): passenger or Rate(5e-9, "synthetic", 2.5e-9, 1e-8),
        ("XX", "derailment", "freight"): freight or Rate(5e-8, "synthetic", 3e-8, 9e-8),
    }
    counts = ({"true": on, "false": off} for on, off in zip(on_switch, off_switch, strict=True))
    return Evidence(rates, {(key, "on_switch"): item for key, item in zip(rates, counts, strict=True)})


def structure(**changes):
    return parse_asset(OVERPASS | changes)


def assessed(evidence=None, **changes):
    if evidence is None and not changes:
        return _overpass()
    return assess(structure(**changes), evidence)


@cache
def _overpass():
    return assess(structure())


def varied_structures(count, seed=1):
    """Of every sort that a register can hold, those out of scope included."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def train(name, fastest_kmh):
        speed_kmh, per_day = random.integers(20, fastest_kmh + 1), random.integers(1, 150)
        return {"class": name, "speed_kmh": int(speed_kmh), "per_day": int(per_day)}

    def one(number):
        passenger = train("passenger", 300) | {"passengers": pick(100, 300, 900)}
        freight, regional = train("freight", 160), train("passenger", 140)
        return structure(
            name=f"Synthetic {number}",
            network=pick("XX", "XX", None),
            tracks=pick(1, 2, 4),
            support_distance_m=float(random.uniform(2, 5.5)),
            switches=pick(True, False),
            robust=pick(True, False),
            use=pick("railway", "road_medium", "road_low", "building"),
            trains=pick([passenger], [freight], [passenger, freight], [freight, regional, passenger]),
            measures=pick([], [WALL], [NO_SWITCHES, WALL], [WALL, {"type": "speed_limit", "speed_kmh": 80}]),
        )

    return [one(number) for number in range(count)]


def ordinary_structures(count, seed):
    """The keys of structures in scope."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def train(name, fastest_kmh, most):
        per_day = int(np.exp(random.uniform(0, np.log(most))))
        return {"class": name, "speed_kmh": int(random.integers(40, fastest_kmh)), "per_day": per_day}

    def one(number):
        passenger = train("passenger", 270, 400) | pick({}, {"passengers": 200}, {"passengers": 800})
        freight, regional = train("freight", 140, 150), train("passenger", 140, 200)
        barrier = {"type": pick("check_rails", "guard_rails", "containment_wall"), "installed": True}
        use = pick("railway", "motorway", "road_medium", "road_low", "footbridge", "building")
        area = {"collapsed_area_m2": pick(100, 900, 5000, 9000), "reliability_index": pick(3.6, 4.0, 4.5)}
        return {
            "name": f"Synthetic {number}",
            "network": pick("XX", None),
            "tracks": pick(1, 2, 2, 4),
            "support_distance_m": float(random.uniform(2.5, 5)),
            "switches": pick(True, False, False),
            "use": use,
            "trains": pick([passenger], [freight], [passenger, freight], [freight, regional, passenger]),
            "measures": pick([], [], [barrier]),
            "uncertainty": {"draws": 100},
        } | (pick({}, area) if use == "building" else {})

    return [one(number) for number in range(count)]


def _more_and_less_dangerous(keys):
    """Pairs of a change and its direction: 1 for more danger, and -1 for more protection."""
    trains = keys["trains"]
    for at, train in enumerate(trains):
        changes = [{"per_day": train["per_day"] * factor} for factor in (1.1, 3)]
        changes += [{"speed_kmh": train["speed_kmh"] * factor} for factor in (1.02, 1.1)]
        changes += [{"passengers": train.get("passengers", 300) * 1.5}] * (train["class"] == "passenger")
        for change in changes:
            yield {"trains": [*trains[:at], train | change, *trains[at + 1 :]]}, 1
    for name in ("passenger", "freight"):
        yield {"trains": [*trains, {"class": name, "per_day": 20, "speed_kmh": 60}]}, 1
    yield from (({key: True}, 1) for key in ("switches", "densely_occupied"))
    yield {"structure_class": "A"}, 1
    if "collapsed_area_m2" in keys:
        yield {"collapsed_area_m2": keys["collapsed_area_m2"] * 1.2}, 1
    yield from (({key: True}, -1) for key in ("robust", "resists_impact"))
    yield {"support_distance_m": keys["support_distance_m"] + 0.25}, -1
    for name in ("check_rails", "guard_rails", "containment_wall"):
        yield {"measures": [*keys["measures"], {"type": name, "installed": True}]}, -1


def sweep_faults(count, seed):
    """The changes that move a verdict, or a figure that decides it, the wrong way, and the count tried."""
    documents, pairs = {}, []
    for keys in ordinary_structures(count, seed):
        documents[keys["name"]] = keys
        for change, direction in _more_and_less_dangerous(keys):
            name = f"Changed {len(pairs)}"
            documents[name] = keys | change | {"name": name}
            pairs.append((keys["name"], name, direction, change))
    batch = assess_many([structure(**keys) for keys in documents.values()], network())
    figures = defaultdict(lambda: [0, 0, 0])
    for asset, name, value, verdict in batch.indicators.select(
        "asset", "indicator", "value", "verdict"
    ).rows():
        figures[asset][0] = GRAVITY[verdict]
        for at, ending in ((1, "collapse_per_year"), (2, "fn_limit_ratio")):
            if name.endswith(ending):
                figures[asset][at] = max(figures[asset][at], value)
    faults = [
        (documents[before], change, figures[before], figures[after])
        for before, after, direction, change in pairs
        if any(
            direction * (new - old) < -SWEEP_TOLERANCE * old
            for old, new in zip(figures[before], figures[after], strict=True)
        )
    ]
    return faults, len(pairs)
