"""The curves of deaths. Every table of collapses here is simulated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrisk.domain.errors import InputError
from railrisk.domain.lazy import lazy_import
from railrisk.models.risk.building import fit_curve, individual_risk, published_curve
from railrisk.models.risk.building.collapses import fit_collapses
from railrisk.models.risk.evidence import Attachment

sm = lazy_import("statsmodels.api")


def simulated(seed, count=109):
    random = np.random.default_rng(seed)
    areas = np.exp(random.uniform(np.log(20), np.log(3000), count))
    return areas, random.poisson((0.59 * areas**0.56 - 1) * random.gamma(2, 0.5, count))


def table(rows, columns=("collapsed_area_m2", "fatalities")):
    return Attachment("c.csv", columns, tuple(rows), tuple(range(2, len(rows) + 2)))


EXACT = [(str(100 * side**2), str(3 * side - 1)) for side in range(1, 11)]  # N = 0.3 A^0.5 - 1


def test_published_values():
    assert published_curve("CC2").fatalities(100) == pytest.approx(1.7)
    assert published_curve("CC3").fatalities(1000) == pytest.approx(0.59 * 1000**0.56 - 1)
    assert published_curve("CC2").fatalities(13) == 0
    assert individual_risk(9.9e-6, 30, 50) == pytest.approx(5.9e-6, abs=0.05e-6)


@given(st.sampled_from(["CC2", "CC3"]), st.floats(0, 1e6), st.floats(0, 1e6))
def test_deaths_never_fall_with_area(consequence_class, area, more):
    curve = published_curve(consequence_class)
    assert 0 <= curve.fatalities(area) <= curve.fatalities(area + more)


@pytest.mark.filterwarnings("ignore:The Log link")
def test_the_fit_matches_statsmodels():
    areas, deaths = simulated(0)
    design = sm.add_constant(np.log(areas))
    glm = sm.GLM(deaths + 1, design, sm.families.Gamma(sm.families.links.Log())).fit(tol=1e-12)
    working = sm.OLS(design @ glm.params + glm.resid_working, design).fit(cov_type="HC3", use_t=True)
    curve = fit_curve(areas, deaths)
    assert [np.log(curve.coefficient), curve.exponent] == pytest.approx(glm.params, abs=1e-6)
    assert np.log(curve.coefficient_interval) == pytest.approx(working.conf_int()[0], abs=1e-5)
    assert curve.exponent_interval == pytest.approx(working.conf_int()[1], abs=1e-5)


def test_the_fit_is_unbiased_and_its_intervals_cover_the_truth():
    curves, truth = (
        [fit_curve(*simulated(seed)) for seed in range(400)],
        published_curve("CC3").fatalities(300),
    )
    assert np.mean([curve.fatalities(300) for curve in curves]) == pytest.approx(truth, rel=0.02)
    for intervals, true in (
        ([curve.exponent_interval for curve in curves], 0.56),
        ([curve.fatalities_interval(300) for curve in curves], truth),
    ):
        assert np.mean([lower < true < upper for lower, upper in intervals]) == pytest.approx(0.95, abs=0.03)


def test_a_table_is_read_as_people_type_it_and_only_its_own_class_is_fitted():
    rows = [(f" {area},0 ", f"{deaths}.0", "cc2", "note") for area, deaths in EXACT]
    rows += [("50", "400", "CC3", None), (None, "", None, None)]
    curve = fit_collapses(
        table(rows, ("Collapsed area m2", "Fatalities", "consequence_class", "notes")), "CC2"
    )
    assert (curve.coefficient, curve.exponent) == pytest.approx((0.3, 0.5))


def test_every_bad_cell_is_named():
    bad = [("0", "1"), ("1,200", "1"), ("1.200", "1.000"), ("80", None), ("nan", "-1"), ("90", "1.5")]
    with pytest.raises(InputError) as caught:
        fit_collapses(table(bad + EXACT), "CC2")
    places = [(item.row, item.column[0]) for item in caught.value.problems]
    assert places == [(2, "c"), (3, "c"), (4, "c"), (4, "f"), (5, "f"), (6, "c"), (6, "f"), (7, "f")]


@pytest.mark.parametrize(
    ("attachment", "message"),
    [
        (table(EXACT, ("area", "fatalities")), "column collapsed_area_m2: the column is missing"),
        (table(EXACT[:9]), "too few"),
        (table([]), "too few"),
        (table([*EXACT, ("38500", "155")]), "row 12: the row is the sum of the others"),
        (table([("100", deaths) for _, deaths in EXACT]), "too alike"),
        (table([(area, "0") for area, _ in EXACT]), "do not rise"),
    ],
)
def test_a_table_that_supports_no_curve_is_refused(attachment, message):
    with pytest.raises(InputError, match=f"c.csv.*{message}"):
        fit_collapses(attachment, "CC2")
