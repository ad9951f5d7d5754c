"""What `Study.fragility_curves` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rsdra.study.results import Rows, Saved, gathered

Interval = tuple[float, float]


@dataclass(frozen=True)
class FragilityCurve:
    """P = Φ(ln(x / median) / dispersion), where the counts allow a fit. Intervals are at 95 %."""

    failures: tuple[int, ...]
    warnings: tuple[str, ...]
    median: float | None = None
    dispersion: float | None = None
    median_interval: Interval | None = None
    dispersion_interval: Interval | None = None
    record_share: float | None = None
    structural_share: float | None = None
    annual_rate: float | None = None
    annual_rate_interval: Interval | None = None
    pf_in_50_years: float | None = None
    pf_in_50_years_interval: Interval | None = None
    trustworthy: bool = False
    band: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)
    """Rows of an intensity and the ends of P's interval there."""


@dataclass(frozen=True, kw_only=True)
class Fragility(Saved):
    """`levels` are in g, and each has `trials` analyses: `samples` for each of the `records`."""

    method: str = ""
    intensity: str = ""
    levels: tuple[float, ...] = ()
    records: tuple[str, ...] = ()
    samples: int = 0
    trials: int = 0
    collapses: tuple[int, ...] = ()
    limit_states: Mapping[str, FragilityCurve] = field(default_factory=dict)
    median_responses: Mapping[str, tuple[tuple[float, ...], ...]] = field(default_factory=dict, repr=False)
    """By record and level: the IDA curves. NaN where most samples did not complete."""

    @property
    def trustworthy(self) -> bool:
        return self.finished and all(curve.trustworthy for curve in self.limit_states.values())

    def all_warnings(self) -> list[str]:
        return [*self.warnings, *gathered({name: c.warnings for name, c in self.limit_states.items()})]

    def rows(self) -> Rows:
        return {
            "limit_states": [_curve_row(name, curve) for name, curve in self.limit_states.items()],
            "levels": [
                {
                    "limit_state": name,
                    "intensity": level,
                    "trials": self.trials,
                    "failures": k,
                    "collapses": c,
                }
                for name, curve in self.limit_states.items()
                for level, k, c in zip(self.levels, curve.failures, self.collapses, strict=True)
            ],
        }


def _curve_row(name: str, curve: FragilityCurve) -> dict[str, Any]:
    row: dict[str, Any] = {"limit_state": name}
    for key in ("median", "dispersion", "annual_rate", "pf_in_50_years"):
        low, high = getattr(curve, f"{key}_interval") or (None, None)
        row |= {key: getattr(curve, key), f"{key}_low": low, f"{key}_high": high}
    return row | {key: getattr(curve, key) for key in ("record_share", "structural_share", "trustworthy")}
