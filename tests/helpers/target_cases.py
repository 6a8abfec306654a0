"""Synthetic networks whose safety assessments can be worked out by hand.

Traffic is a million train-km a year unless given, so a risk of 1e-6 is one weighted casualty a year.
"""

from railrisk.domain.settings.targets import TargetSettings
from railrisk.domain.validation import parse
from railrisk.flows.pipeline.graph import STAGES
from railrisk.flows.runtime.run import start_run
from railrisk.flows.stages.graph import TARGETS
from railrisk.flows.stages.targets import assess_targets
from railrisk.models.targets import MEASURES, AccidentCasualties, Cell, RiskSeries, Statistics, assess

TABLES = tuple(name for name in TARGETS.writes if name != "missing_figures")  # which can be empty
FIRST_YEAR = 2010
BASE = [
    10
] * 6  # 2010 to 2015. A constant series is its own average, so the limit is 10 and the tolerance 12.


def network(
    fwsi, *, name="XX", person="employee", counts=20, train_km=1e6, accidents=(), first_year=FIRST_YEAR
):
    """`fwsi` by year, None for a gap. `counts` and `train_km` are one number, or a dict of exceptions."""
    figures = {}
    for year, casualties in enumerate(fwsi, first_year):
        killed, injured = (None, None) if casualties is None else divmod(round(10 * casualties), 10)
        figures |= {
            Cell("casualties", "killed", person, year): killed,
            Cell("casualties", "seriously_injured", person, year): injured,
            Cell("traffic", "train_km", "all", year): _in(year, train_km, 1e6),
            Cell("incident_counts", "events", "all", year): _in(year, counts, 20),
        }
    known = {cell: value for cell, value in figures.items() if value is not None}
    return Statistics(name, known, [AccidentCasualties(*row) for row in accidents])


def _in(year, given, usual):
    return given.get(year, usual) if isinstance(given, dict) else given


def settings(**keys):
    return parse(TargetSettings, {"base_years": [2010, 2015], "common_targets": "computed"} | keys)


def series_of(statistics, measure="2", **keys):
    return RiskSeries.of(statistics, MEASURES[measure], settings(**keys))


def latest(statistics, measure="2", **keys):
    """The assessment that judges the last year of data, without a common target."""
    year = statistics.years[-1] + 2
    return assess(series_of(statistics, measure, **keys), [year], [], settings(**keys))[0]


def steps(result):
    return result.step1_passed, result.step2_passed, result.step3_passed, result.step4_passed


def run_stage(root, before=lambda run: None):
    """The result tables and the findings, without building a warehouse."""
    with start_run(root, "direct") as run:
        for stage in STAGES:
            if stage.step is assess_targets:
                break
            if stage.name not in ("rates", "precursors", "indicators"):
                stage.step(run)
        before(run)
        assess_targets(run)
        return {name: run.table(name) for name in (*TABLES, "quality_findings")}
