"""The nominal strengths of a steel cross-section, by AISC 360-16, whose equations the comments cite.

Every number is an array with one entry a sample, in the study's units.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.schema import evaluate
from rsdra.core.units import Units
from rsdra.structures.sections import Section
from rsdra.structures.shapes import family_of, shape_figures

# c1 and c2 of Table E7.1.
_WEB, _WALL, _OUTSTAND = (0.18, 1.31), (0.20, 1.38), (0.22, 1.49)


@dataclass(frozen=True)
class Profile:
    """This section's plates do not buckle. `Iy` is for bending out of the frame's plane."""

    E: Floats
    fy: Floats
    A: Floats
    Mp: Floats
    Iy: Floats

    def compressive_strength(self, euler_load: Floats) -> Floats:
        """Give Pn of a member with this elastic buckling load (E3-2, E3-3 and E7-1)."""
        slenderness = self.A * self.fy / euler_load
        stress = self.fy * np.where(slenderness <= 2.25, 0.658**slenderness, 0.877 / slenderness)
        # A random `A` may fall below what its plates lose, and must then leave next to no strength.
        return stress * np.maximum(self.effective_area(stress), 1e-6 * self.A)

    def effective_area(self, stress: Floats) -> Floats:
        """Give the area that is left by local buckling under this uniform stress."""
        return self.A

    def flexural_strength(self) -> Floats:
        """Give Mn of a member that is braced throughout."""
        return self.Mp

    def lateral_torsional_strength(self, unbraced: Floats) -> Floats:
        """Give Mn over this length for Cb = 1, before it is limited to `flexural_strength`."""
        return np.full_like(self.Mp, np.inf)

    @property
    def _root(self) -> Floats:
        """Gives √(E/fy), in which Table B4.1 gives the limits of slenderness."""
        return np.sqrt(self.E / self.fy)

    def _lost_area(
        self, width: Floats, thickness: Floats, limit: Floats, factors: tuple[float, float], stress: Floats
    ) -> Floats:
        """Give (b - be) t of one plate whose λr is `limit` (E7-2, E7-3 and E7-5)."""
        c1, c2 = factors
        elastic = c2 * limit * thickness / width * np.sqrt(self.fy / stress)  # √(Fel/Fcr)
        kept = np.where(elastic >= c2, 1.0, np.minimum((1.0 - c1 * elastic) * elastic, 1.0))
        return (1.0 - kept) * width * thickness

    def _slender_web_factor(self, slenderness: Floats, web_over_flange: Floats) -> Floats:
        """Give Rpg (F5-6)."""
        share = np.minimum(web_over_flange, 10.0)
        return np.minimum(1.0 - share / (1200.0 + 300.0 * share) * (slenderness - 5.7 * self._root), 1.0)


@dataclass(frozen=True)
class _IShape(Profile):
    """It is bent about its strong axis. `h` is the web's clear height."""

    S: Floats
    J: Floats
    d: Floats
    bf: Floats
    tf: Floats
    tw: Floats
    h: Floats
    is_welded: bool

    @property
    def _kc(self) -> Floats:
        return np.clip(4.0 / np.sqrt(self.h / self.tw), 0.35, 0.76)

    def effective_area(self, stress: Floats) -> Floats:
        # Table B4.1a, cases 1, 2 and 5.
        limit = (0.64 * np.sqrt(self._kc) if self.is_welded else 0.56) * self._root
        outstand = self._lost_area(0.5 * self.bf, self.tf, limit, _OUTSTAND, stress)
        return self.A - 4.0 * outstand - self._lost_area(self.h, self.tw, 1.49 * self._root, _WEB, stress)

    def flexural_strength(self) -> Floats:
        # With a compact web these are F3-1 and F3-2; with any other, F4-13 and F4-14, or F5-7 to F5-9.
        slenderness = 0.5 * self.bf / self.tf
        limit = (0.95 * np.sqrt(self._kc / 0.7) if self.is_welded else 1.0) * self._root
        whole, modulus = self._with_compact_flanges()
        noncompact = _between(slenderness, 0.38 * self._root, limit, whole, 0.7 * self.fy * modulus)
        slender = 0.9 * self.E * self._kc * modulus / slenderness**2
        return np.minimum(np.where(slenderness <= limit, noncompact, slender), whole)

    def _with_compact_flanges(self) -> tuple[Floats, Floats]:
        """Give Mn (F2-1, F4-9 or F5-1), and the elastic modulus that a slender web leaves."""
        slenderness, root = self.h / self.tw, self._root
        modulus = self.S * self._slender_web_factor(slenderness, self.h * self.tw / (self.bf * self.tf))
        first_yield = np.minimum(self.fy * modulus, self.Mp)
        noncompact = _between(slenderness, 3.76 * root, 5.7 * root, self.Mp, first_yield)
        return np.clip(noncompact, first_yield, self.Mp), modulus

    def lateral_torsional_strength(self, unbraced: Floats) -> Floats:
        # F2-2 to F2-7. A web that is not compact lowers their ends, nearly as in F4 and F5.
        whole, modulus = self._with_compact_flanges()
        lever, strain = self.d - self.tf, 0.7 * self.fy / self.E
        radius = np.sqrt(0.5 * self.Iy * lever / self.S)
        torsion = np.where(modulus < self.S, 0.0, self.J / (self.S * lever))
        plastic_limit = 1.76 * np.sqrt(self.Iy / self.A) * self._root
        elastic_limit = 1.95 * radius / strain * np.sqrt(torsion + np.sqrt(torsion**2 + 6.76 * strain**2))
        slenderness = unbraced / radius
        stress = np.pi**2 * self.E / slenderness**2 * np.sqrt(1.0 + 0.078 * torsion * slenderness**2)
        inelastic = _between(unbraced, plastic_limit, elastic_limit, whole, 0.7 * self.fy * modulus)
        return np.where(unbraced <= elastic_limit, inelastic, stress * modulus)


@dataclass(frozen=True)
class _WeakIShape(_IShape):
    """It is bent about its weak axis, to which `S` belongs. The plates keep their names."""

    def flexural_strength(self) -> Floats:
        # F6-1 to F6-4.
        slenderness, whole = 0.5 * self.bf / self.tf, np.minimum(self.Mp, 1.6 * self.fy * self.S)
        noncompact = _between(slenderness, 0.38 * self._root, self._root, whole, 0.7 * self.fy * self.S)
        slender = 0.69 * self.E * self.S / slenderness**2
        return np.minimum(np.where(slenderness <= self._root, noncompact, slender), whole)

    def lateral_torsional_strength(self, unbraced: Floats) -> Floats:
        return Profile.lateral_torsional_strength(self, unbraced)


@dataclass(frozen=True)
class _RectangularTube(Profile):
    """`d` is its depth in the frame's plane, and `bf` its width."""

    S: Floats
    J: Floats
    d: Floats
    bf: Floats
    t: Floats

    @property
    def _flats(self) -> tuple[Floats, Floats]:
        """Gives the widths b of a flange and h of a web, by B4.1b(d)."""
        return self.bf - 3.0 * self.t, self.d - 3.0 * self.t

    def effective_area(self, stress: Floats) -> Floats:
        flange, web = (self._lost_area(flat, self.t, 1.4 * self._root, _WALL, stress) for flat in self._flats)
        return self.A - 2.0 * (flange + web)

    def flexural_strength(self) -> Floats:
        (b, h), root, first_yield = self._flats, self._root, self.fy * self.S
        noncompact = _between(b / self.t, 1.12 * root, 1.4 * root, self.Mp, first_yield)  # F7-2
        flange = np.where(b / self.t <= 1.4 * root, noncompact, self.fy * self._effective_modulus())  # F7-3
        web = np.where(
            h / self.t <= 5.7 * root,
            _between(h / self.t, 2.42 * root, 5.7 * root, self.Mp, first_yield),  # F7-6
            self._slender_web_factor(h / self.t, 2.0 * h / b) * np.minimum(first_yield, flange),  # F7-7
        )
        return np.minimum(np.minimum(flange, web), self.Mp)

    def _effective_modulus(self) -> Floats:
        """Give Se, about the axis to which the loss of part of the compression flange shifts (F7-4)."""
        b, reach = self._flats[0], self.t * self._root
        lost = (b - np.clip(1.92 * reach * (1.0 - 0.38 * reach / b), 0.0, b)) * self.t
        lever = 0.5 * (self.d - self.t)
        shift = lost * lever / (self.A - lost)
        inertia = 0.5 * self.S * self.d - lost * (lever**2 + self.t**2 / 12.0) - (self.A - lost) * shift**2
        return inertia / (0.5 * self.d + shift)

    def lateral_torsional_strength(self, unbraced: Floats) -> Floats:
        # F7-10 to F7-13. A tube that is no deeper than it is wide does not buckle so.
        rigidity, limiting = self.E * np.sqrt(self.Iy * self.J), 0.7 * self.fy * self.S
        plastic_limit, elastic_limit = 0.13 * rigidity / self.Mp, 2.0 * rigidity / limiting
        inelastic = _between(unbraced, plastic_limit, elastic_limit, self.Mp, limiting)
        strength = np.where(unbraced <= elastic_limit, inelastic, 2.0 * rigidity / unbraced)
        return np.where(self.d > self.bf, strength, np.inf)


@dataclass(frozen=True)
class _RoundTube(Profile):
    """`slenderness` is its diameter over its wall."""

    S: Floats
    slenderness: Floats

    def effective_area(self, stress: Floats) -> Floats:
        # E7-6 and E7-7.
        return self.A * np.minimum(0.038 * self._root**2 / self.slenderness + 2.0 / 3.0, 1.0)

    def flexural_strength(self) -> Floats:
        # F8-1 to F8-4.
        ratio, elastic = self.slenderness / self._root**2, self.E / self.slenderness
        stress = np.where(ratio <= 0.31, 0.021 * elastic + self.fy, 0.33 * elastic)
        return np.where(ratio <= 0.07, self.Mp, np.minimum(stress * self.S, self.Mp))


def _between(at: Floats, start: Floats, end: Floats, first: Floats, last: Floats) -> Floats:
    """Give the straight line that has the value `first` at `start`, and `last` at `end`."""
    return first - (first - last) * (at - start) / (end - start)


def profile_of(section: Section, units: Units, variables: Columns, samples: int) -> Profile:
    """Evaluate a section that has `fy` and a plastic moment, at a batch of points."""
    quantities = section.quantities(units)
    at = dict(zip(quantities, evaluate(list(quantities.values()), variables, samples), strict=True))
    whole = (at["E"], at["fy"], at["A"], at["Mp"] if section.Mp else at["Z"] * at["fy"])
    if not section.has_plates:
        return Profile(*whole, np.full(samples, np.inf))
    if not section.shape:
        return _welded(whole, at)
    listed = {key: np.full(samples, figure) for key, figure in shape_figures(section.shape, units).items()}
    is_weak, family = section.axis == "weak", family_of(section.shape)
    common = (*whole, listed["Ix" if is_weak else "Iy"], at["S"])
    if family == "round":
        return _RoundTube(*common, at["d"] / listed["tw"])
    if family == "rectangular":
        width = listed["d"] if is_weak else at["bf"]
        return _RectangularTube(*common, listed["J"], at["d"], width, listed["tw"])
    d, bf, tf, tw, k = ((listed if is_weak else at)[key] for key in ("d", "bf", "tf", "tw", "k"))
    return (_WeakIShape if is_weak else _IShape)(*common, listed["J"], d, bf, tf, tw, d - 2.0 * k, False)


def _welded(whole: tuple[Floats, Floats, Floats, Floats], at: Mapping[str, Floats]) -> Profile:
    d, bf, tf, tw = (at[key] for key in ("d", "bf", "tf", "tw"))
    h = d - 2.0 * tf
    lateral, torsion = (2.0 * tf * bf**3 + h * tw**3) / 12.0, (2.0 * bf * tf**3 + h * tw**3) / 3.0
    return _IShape(*whole, lateral, at.get("S", 2.0 * at["I"] / d), torsion, d, bf, tf, tw, h, True)
