"""This module defines a study's [p695] table."""

from typing import Annotated, Literal

from pydantic import Field

from rsdra.core.schema import Number, Positive, Spec, one_of

_Category = Literal["dmax", "dmin", "cmax", "cmin", "bmax", "bmin"]
_Letter = Literal["a", "b", "c", "d"]
_Rating = Annotated[_Letter, one_of("rating", _Letter)]


class P695(Spec):
    """This table gives what `Study.collapse` needs to judge a frame by FEMA P-695.

    Parameters
    ----------
    category
        The seismic design category: "Dmax", "Dmin", "Cmax", "Cmin", "Bmax" or "Bmin".
    period
        The code's period Cu·Ta, in seconds. By default that of the study's `Push`, or else the frame's first.
    design, tests, model
        The quality of the design requirements, of the test data and of the model, from "A" (superior) to
        "D" (poor).
    ductility
        The period-based ductility. By default that of the study's pushover.
    mce
        The spectral acceleration of the maximum considered earthquake at the period, in g. By default the
        category's.
    """

    category: Annotated[_Category, one_of("category", _Category)]
    period: Positive | None = None
    design: _Rating = "b"
    tests: _Rating = "b"
    model: _Rating = "b"
    ductility: Annotated[Number, Field(ge=1)] | None = None
    mce: Positive | None = None
