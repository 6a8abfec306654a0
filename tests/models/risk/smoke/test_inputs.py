from math import nan

import pytest

from railrisk.models.risk.smoke.inputs import Airflow, Bore, Fans, Fire, Fuel, fuel


@pytest.mark.parametrize(
    "build",
    [
        lambda: Bore(1000, 50, gradient=nan),
        lambda: Bore(1000, 50, friction_factor=-0.02),
        lambda: Fire.growing(nan, 60, fuel("octane")),
        lambda: Airflow(nan),
        lambda: Bore(1000, -50),
        lambda: Fans(3, start_s=nan),
        lambda: Fuel(20, -0.1, 0.1, 2),
    ],
)
def test_an_input_that_would_give_no_numbers_is_refused(build):
    with pytest.raises(ValueError, match="needs"):
        build()
