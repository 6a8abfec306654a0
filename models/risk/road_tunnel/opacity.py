"""The opacity of the smoke (4.3.3.2). Simulations are kept: most checks leave the smoke as it is."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import fields, replace
from threading import Lock

import numpy as np
from scipy.constants import zero_Celsius

from ..smoke import Airflow, Bore, Fire, SmokeField, simulate_in_parts
from .escape import Array

OPACITY_K_M = 83_000  # k = 83,000 C_CO2 / Tg
LONGEST_INTERVAL_S = 10.0  # between the times of a field; on shorter cells, a second for each metre
KEPT_VALUES = 4_000_000  # of each quantity: 80 MB in all

_OVER_TIME = [item.name for item in fields(SmokeField) if item.name != "positions_m"]
_kept: OrderedDict[tuple[object, ...], tuple[Callable[[Array], SmokeField], SmokeField]] = OrderedDict()
_sizes: dict[tuple[object, ...], int] = {}  # of the kept fields
_lock = Lock()


def opacity(
    bore: Bore, fire: Fire, fire_m: float, airflow: Airflow, duration_s: float, cell_m: float
) -> SmokeField:
    """The field with the extinction coefficient of 4.3.3.2. A kept simulation goes on where it stopped."""
    key, interval_s = (bore, fire, fire_m, airflow, cell_m), min(LONGEST_INTERVAL_S, cell_m)
    times_s = interval_s * np.arange(np.ceil(duration_s / interval_s) + 1)
    with _lock:
        go_on, field = _kept.pop(key, (None, None))
        _sizes.pop(key, None)
    go_on = go_on or simulate_in_parts(bore, [fire], position_m=fire_m, airflow=airflow, cell_m=cell_m)
    is_new = field is None or len(field.times_s) < len(times_s)
    if field is None:
        field = _with_opacity(go_on(times_s))
    elif is_new:
        field = _joined(field, _with_opacity(go_on(times_s[len(field.times_s) :])))
    with _lock:
        _kept[key], _sizes[key] = (go_on, field), field.extinction_per_m.size
        while is_new and sum(_sizes.values()) > KEPT_VALUES:
            del _sizes[_kept.popitem(last=False)[0]]
    return replace(field, **{name: getattr(field, name)[: len(times_s)] for name in _OVER_TIME})


def _with_opacity(field: SmokeField) -> SmokeField:
    extinction = OPACITY_K_M * field.co2_ppm / 1e6 / (field.temperature_c + zero_Celsius)
    field = replace(field, extinction_per_m=extinction)
    return replace(field, **{name: getattr(field, name).astype(np.float32) for name in _OVER_TIME})


def _joined(first: SmokeField, later: SmokeField) -> SmokeField:
    parts = {name: np.concatenate([getattr(first, name), getattr(later, name)]) for name in _OVER_TIME}
    return replace(first, **parts)
