"""What makes a dangerous-goods study impossible or incomplete."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from math import fsum

from .....domain.errors import Problem, suggest
from ..asset import RoadTunnel
from .catalogue import ORDINARY, cargo_classes, goods_scenarios, published_class_shares
from .study import KEY, UNRESTRICTED, Option, Study

ROUNDING = 1e-3  # table 30 itself adds up to 100.002%


def study_problems(tunnel: RoadTunnel, study: Study) -> list[Problem]:
    """Everything that stops a study of dangerous goods (5.2), each with its key."""
    problems = [
        *_unknown("release_probabilities", "scenario", study.release_probabilities, goods_scenarios()),
        *_unknown("cargo_shares", "cargo", study.cargo_shares, cargo_classes()),
        *_unknown("class_shares", "ADR class", study.shares_by_class, published_class_shares()),
        *_coverage(study),
        *_sums(study),
    ]
    if study.share > tunnel.heavy_vehicle_share:
        remedy = (
            f"Give a share of all vehicles of at most heavy_vehicle_share, {tunnel.heavy_vehicle_share:g}."
        )
        message = "more vehicles carry dangerous goods than are heavy"
        problems.append(Problem(message, remedy, key="share", value=f"{study.share:g}"))
    for index, option in enumerate(study.options):
        found = list(_option_problems(tunnel, study, option))
        if option.name in (UNRESTRICTED, *(earlier.name for earlier in study.options[:index])):
            found.append(
                Problem("an earlier option has this name", "Rename one.", key="name", value=option.name)
            )
        problems += [replace(item, key=f"options[{index + 1}].{item.key}") for item in found]
    return [replace(item, key=f"{KEY}.{item.key}") for item in problems]


def _unknown(key: str, what: str, given: Iterable[str], known: Collection[str]) -> Iterator[Problem]:
    for name in given:
        if name not in known:
            yield Problem(f"unknown {what}", suggest(name, known), key=key, value=name)


def _coverage(study: Study) -> Iterator[Problem]:
    """5.2.2.1: the mandatory scenarios, and some scenario for every cargo that passes."""
    for code, scenario in goods_scenarios().items():
        if scenario.is_mandatory and code not in study.release_probabilities:
            message = f"{code} ({scenario.description}) is mandatory"
            yield Problem(message, "Give its probability.", key=f"release_probabilities.{code}")
    for cargo, adr_class in cargo_classes().items():
        scenarios = [item for item in goods_scenarios().values() if item.cargo == cargo]
        is_needed = any(item.is_mandatory or item in study.scenarios for item in scenarios)
        if is_needed and cargo not in study.cargo_shares:
            remedy = f"Give this cargo's share of ADR class {adr_class}, or 0 if none passes."
            yield Problem("the key is missing", remedy, key=f"cargo_shares.{cargo}")
        elif study.cargo_shares.get(cargo) and not is_needed:
            remedy = f"Give a probability for {' or '.join(item.code for item in scenarios)}."
            yield Problem(f"{cargo} passes, and has no scenario", remedy, key="release_probabilities")
        elif study.cargo_shares.get(cargo) and adr_class not in study.shares_by_class:
            yield Problem(
                f"{cargo} passes, and its class has no share", f'Add "{adr_class}".', key="class_shares"
            )


def _sums(study: Study) -> Iterator[Problem]:
    def at_most_one(key: str, values: Mapping[str, float], names: Iterable[str]) -> Iterator[Problem]:
        names = [name for name in names if name in values]
        if (total := fsum(values[name] for name in names)) > 1 + ROUNDING:
            yield Problem(
                f"{', '.join(names)} add up to {total:g}", "They must add up to 1 at most.", key=key
            )

    classes = cargo_classes()
    yield from at_most_one("class_shares", study.shares_by_class, study.shares_by_class)
    for adr_class in dict.fromkeys(classes.values()):
        cargoes = (cargo for cargo in classes if classes[cargo] == adr_class)
        yield from at_most_one("cargo_shares", study.cargo_shares, cargoes)
    for cargo in (ORDINARY, *classes):
        codes = (item.code for item in study.scenarios if item.cargo == cargo)
        yield from at_most_one("release_probabilities", study.release_probabilities, codes)


def _option_problems(tunnel: RoadTunnel, study: Study, option: Option) -> Iterator[Problem]:
    yield from _unknown("banned", "cargo", option.banned, cargo_classes())
    yield from tunnel.flow_problems(option.hourly_vehicles_per_lane or 0, "hourly_vehicles_per_lane")
    if not (option.changes_exposure or option.excluded or option.dg_qram_results):
        remedy = "Give it hourly_vehicles_per_lane, convoy_vehicles, banned or a route."
        yield Problem("the option changes nothing", remedy, key="name", value=option.name)
    if option.dg_qram_results and not study.dg_qram_results:
        remedy = "Name DG QRAM results under [dangerous_goods] too, or remove the key."
        yield Problem("DG QRAM would be compared with screening", remedy, key="dg_qram_results")
    if study.dg_qram_results and option.changes_exposure and not option.dg_qram_results:
        message = "the DG QRAM results are for other traffic than this option's"
        yield Problem(message, "Run DG QRAM for it (5.3.1), and name that table here.", key="dg_qram_results")
