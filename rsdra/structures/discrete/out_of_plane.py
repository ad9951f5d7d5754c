"""Warns where the check H1 would be higher if a member could buckle out of the frame's plane."""

from collections.abc import Mapping, Sequence

from rsdra.core.warnings import CodedWarning, caution
from rsdra.structures.discrete.member_checks import h1
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure

_GOVERNS = 1.02


class OutOfPlane:
    """This `Watch` has two probes for each `h1` that leaves such buckling out: one without it, one with."""

    def __init__(self, responses: Mapping[str, Response], structure: Structure) -> None:
        self._watched: list[tuple[str, str, str]] = []
        self.probes = []
        for name, response in responses.items():
            if not response.h1:
                continue
            key = structure.frame.all_members[response.h1].section
            if structure.sections[key].has_plates and structure.sections[key].unbraced is None:
                self._watched.append((name, response.h1, key))
                self.probes += [h1(response, structure), h1(response, structure, out_of_plane=True)]

    def warnings(self, highest: Sequence[float], has_completed: bool) -> list[CodedWarning]:
        """Word a warning for each such response, from the highest value that each of the `probes` had."""
        return [
            caution(
                "out-of-plane-buckling",
                f"responses.{name}: buckling out of the plane (flexural or lateral-torsional) would govern "
                f"member {member!r}, and raise its `h1` from {within:.3g} to {out:.3g}. Give "
                f"`sections.{section}.unbraced`, the length between its lateral braces, to include that.",
            )
            for (name, member, section), within, out in zip(
                self._watched, highest[::2], highest[1::2], strict=True
            )
            if out > _GOVERNS * within
        ]
