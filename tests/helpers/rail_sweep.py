"""Ordinary rail tunnels, and changes of one key that make them more dangerous."""

import json
from functools import cache

from murano import case_keys, evidence

from railrisk.domain.vocabulary import GRAVITY
from railrisk.models.risk.rail_tunnel.cautions import cautions
from railrisk.models.risk.rail_tunnel.judgement import Judgement
from railrisk.models.risk.registry import parse_asset


def ordinary(name, random):
    """A case with drawn traffic. Its bore stays, so that its smoke is simulated once."""
    keys = case_keys(name)
    keys["trains"] = [
        train
        | {
            "per_day": train["per_day"] * random.uniform(0.1, 1.5),
            "speed_kmh": max(train["speed_kmh"] * random.uniform(0.6, 1.3), 80),
        }
        | ({} if train["class"] == "freight" else {"passengers": random.uniform(20, 600)})
        for train in keys["trains"]
    ]
    keys |= {"dangerous_goods_share": random.uniform(0, 0.3), "extra_diesel_share": random.choice([0, 0.1])}
    keys |= {"block": random.choice(["automatic", "axle_counter"])}
    if random.random() < 0.4:
        keys |= {"tracks": 2, "track_spacing_m": random.uniform(3.6, 5)}
    return keys


def changes(keys, random):
    """By name, the safer and the more dangerous tunnel."""
    more, length_m, trains = random.uniform(1.02, 1.6), keys["length_m"], keys["trains"]
    worse = {
        "added train": {
            "trains": [
                *trains,
                {"class": "regional", "per_day": 30 * more, "speed_kmh": 80, "passengers": 10},
            ]
        },
        "added freight": {"trains": [*trains, {"class": "freight", "per_day": 5 * more, "speed_kmh": 140}]},
        "dangerous goods": {"dangerous_goods_share": keys["dangerous_goods_share"] * more},
        "diesel": {"extra_diesel_share": keys["extra_diesel_share"] + 0.05},
        "switches": {"switches": True},
        "no signalling": {"signalling": "none"},
        "axle counters": {"block": "axle_counter"},
        "narrow walkway": {"walkway_width_m": keys["walkway_width_m"] / more},
        "late start": {"fires": {"evacuation_start_s": 180 * more}},
        "late rescue": {"fires": {"rescue_s": 1800 * more}},
        "late alarm": {"operation": {"alarm_s": 120 * more}},
        "gradient": {"gradient_permille": keys["gradient_permille"] * more},
    }
    for at, train in enumerate(trains):
        for key in sorted(train.keys() & {"per_day", "speed_kmh", "passengers"}):
            worse[f"{key} {at}"] = {
                "trains": [*trains[:at], train | {key: train[key] * more}, *trains[at + 1 :]]
            }
    safer = {
        "no exit": {"exits_m": [*keys["exits_m"], random.uniform(1, length_m - 1)]},
        "no cross-passages": {"cross_passage_spacing_m": random.uniform(200, 600)},
        "no rescue station": {"rescue_stations": [{"position_m": random.uniform(1, length_m - 1)}]},
    }
    if keys["tracks"] == 2:
        safer["close tracks"] = {"track_spacing_m": keys["track_spacing_m"] * more}
    return {name: (keys, keys | change) for name, change in worse.items()} | {
        name: (keys | change, keys) for name, change in safer.items()
    }


def faults(pairs):
    """The changes that improve the verdict, or lower the total risk.

    Speed can lower the total, because a fast train stops in smoke less often. More passengers can improve
    the standard's individual risk, which counts the drivers too. That needs its caution.
    """
    judged = cache(lambda text: Judgement(parse_asset(json.loads(text)), evidence()))
    for name, pair in pairs.items():
        safe, dangerous = (judged(json.dumps(keys)) for keys in pair)
        if GRAVITY[dangerous.verdict] < GRAVITY[safe.verdict] and not any(
            "deaths of drivers" in sentence for sentence in cautions({"design": safe}, None)
        ):
            yield f"{name}: {safe.verdict} became {dangerous.verdict}"
        ratio = dangerous.study.fatalities_per_year / safe.study.fatalities_per_year
        if ratio < 1 - 1e-9 and not name.startswith("speed"):
            yield f"{name}: the risk fell by {1 - ratio:.2g}"
