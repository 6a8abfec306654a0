"""`rate_trends` and `rate_curves`: every method's fit, and the one whose rate the calculators read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from .. import Band, Cautions, Fit, Forecast, fit_all
from ..panel import Floats, Integers, runs
from .backtests import latest_year_unexpected
from .series import SERIES, Block, SeriesToFit


@dataclass(frozen=True)
class Fitted:
    series: SeriesToFit
    fits: dict[str, Fit]
    cautions: Cautions

    @classmethod
    def of(cls, series: SeriesToFit) -> "Fitted":
        return cls(series, fit_all(series.trends, series.peers(), series.auto), Cautions(series.trends))

    def selected(self, at: int) -> str:
        """The method of the settings, or `auto` where that has no answer."""
        wanted = self.series.settings[at].method or "auto"
        return "auto" if self.fits[wanted].obstacle[at] else wanted

    def rate_trends(self, forecasts: pl.DataFrame) -> pl.DataFrame:
        rows, latest = self._rows(self.fits), latest_year_unexpected(forecasts)
        return rows.join(latest, on=[*SERIES, "method", "last_year"], how="left").sort(*SERIES, "method")

    def current_rates(self) -> pl.DataFrame:
        selected = {self.selected(at) for at in range(len(self.series.panel))} or {"auto"}
        return self._rows(sorted(selected)).filter("is_selected").sort(self.series.keys.columns)

    def rate_curves(self) -> pl.DataFrame:
        return self.series.stacked(self._curves_of(*item) for item in self.fits.items()).drop_nulls()

    def _rows(self, methods: Iterable[str]) -> pl.DataFrame:
        rows = self.series.stacked(self._trends_of(method, self.fits[method]) for method in methods)
        return rows.filter("is_wanted").drop("is_wanted")

    def _trends_of(self, method: str, fit: Fit) -> Block:
        series, basis, each = self.series, fit.basis, np.arange(len(fit.basis))
        band, exposure_km = fit.at(each, series.target_years), basis.exposure_km[basis.lasts]
        doubts = [self.cautions.on_rate(at, rate) for at, rate in enumerate(band.rate_per_km)]
        return each, dict(
            method=method,
            model=method if fit.model is None else fit.model.tolist(),
            first_year=basis.years[basis.firsts].astype(int),
            last_year=basis.years[basis.lasts].astype(int),
            target_year=series.target_years.astype(int),
            events=basis.total_events.astype(int),
            **_rates(band),
            confidence=series.confidence,
            log_slope=fit.log_slope,
            mean_deviation=fit.mean_deviation(),
            dispersion=np.nan if fit.dispersion is None else fit.dispersion,
            assumed_exposure_km=exposure_km,
            **Forecast.of(band, exposure_km, series.confidence)._asdict(),
            is_far_from_recent=np.array(doubts, dtype=str) != "",
            is_selected=np.array([self.selected(at) == method for at in range(each.size)], dtype=bool),
            reason=[
                " ".join(filter(None, self._remarks(method, *item))) or None for item in enumerate(doubts)
            ],
            is_wanted=np.array(
                [method != "shrunk" or own.method == method for own in series.settings], dtype=bool
            ),
        )

    def _curves_of(self, method: str, fit: Fit) -> Block:
        basis, targets = fit.basis, self.series.target_years
        firsts = np.minimum(basis.years[basis.firsts], targets).astype(np.int64)
        sizes: Integers = np.maximum(basis.years[basis.lasts], targets).astype(np.int64) + 1 - firsts
        owners, years = np.repeat(np.arange(len(basis)), sizes), runs(firsts, sizes)
        return owners, {"method": method, "year": years} | _rates(fit.at(owners, years * 1.0))

    def _remarks(self, method: str, at: int, doubt: str) -> Iterator[str]:
        fit, wanted = self.fits[method], self.series.settings[at].method
        if fit.obstacle[at]:
            yield f"No estimate: {fit.obstacle[at]}."
            return
        is_selected = self.selected(at) == method
        if is_selected and wanted and wanted != method:
            yield f"The settings ask for {wanted}, but {self.fits[wanted].obstacle[at]}."
        elif is_selected and method != "auto":
            yield "Chosen in the settings."
        if fit.describe:
            yield fit.describe(at)
        if method in ("auto", "stepwise") and np.isfinite(fit.log_slope[at]):
            yield self.cautions.on_projection(at, self.series.target_years[at])
        yield from self.cautions.on_assumptions(method, at)
        yield doubt
        if is_selected:
            yield self.series.omissions[at]


def _rates(band: Band) -> dict[str, Floats]:
    return {
        "rate_per_km": band.rate_per_km,
        "rate_lower_per_km": band.lower_per_km,
        "rate_upper_per_km": band.upper_per_km,
    }
