"""This module defines a study's [failure_paths] table, and checks that the frame suits it."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import Field

from rsdra.core.errors import InputError
from rsdra.core.schema import Listed, Number, Ordinal, Spec
from rsdra.structures.frame import Frame
from rsdra.structures.sections import Section
from rsdra.structures.structure import Structure

COLLAPSE = "collapse"
COLLAPSE_FACTOR = "collapse factor"  # no response of the user's has a space in its name


class FailurePaths(Spec):
    """This table adds the limit state "collapse" to a static frame, and asks which hinges lead to it.

    Parameters
    ----------
    report
        Paths to report beside those that are found, each a list of hinges such as "beam:2".
    prune_below
        A branch is dropped if its probability is under this share of the likeliest mechanism's.
    max_branches
        The most branches that the search extends.
    """

    report: Annotated[Sequence[Annotated[Sequence[str], Listed, Field(min_length=1)]], Listed] = ()
    prune_below: Annotated[Number, Field(gt=0, lt=1)] = 1e-3
    max_branches: Annotated[Ordinal, Field(le=1_000_000)] = 1500


def require_rigid_plastic(frame: Frame, sections: Mapping[str, Section]) -> None:
    """Refuse a frame or a section with an effect that the failure paths would leave out."""
    if frame.geometry != "linear":
        raise InputError('must be "linear" for failure paths, which are first-order', "frame.geometry")
    for name, section in sections.items():
        if section.hinge:
            raise InputError(
                "cannot be honoured in failure paths, whose hinges do not degrade; see `residual`",
                f"sections.{name}.hinge",
            )
        if section.fy and not section.bends:
            raise InputError(
                "cannot be honoured in failure paths, where a bar of a truss does not yield",
                f"sections.{name}.fy",
            )
        if section.fy and frame.interaction != "none":
            raise InputError(
                'must be "none" for failure paths, which consider moments alone', "frame.interaction"
            )
        if section.hardening:
            raise InputError("must be 0 for failure paths", f"sections.{name}.hardening")


def require_only_hinges(structure: Structure) -> None:
    """Refuse nonlinear links and a leaning column, which the failure paths would leave out."""
    for link in structure.nonlinear_links:
        what = f"the law {link.behaviour.model!r} of {link.name!r}"
        raise InputError(f"cannot honour {what}: only the members' hinges yield in them", "failure_paths")
    if others := structure.geometries - {"linear"}:
        cause = (
            f"are first-order, and cannot honour the {min(others)!r} `geometry` of a section, member or link"
        )
        raise InputError(cause, "failure_paths")
    if structure.mesh.leaning:
        raise InputError("are first-order, and cannot honour a `leaning_weight`", "failure_paths")
