"""This module holds one hazard curve as a file has it, whatever the file's format."""

from typing import NamedTuple

from rsdra.core.errors import InputError

LONGEST_TEXT = 500  # Headings and labels are cut to this length, which bounds the time that a pattern takes.


class Curve(NamedTuple):
    """A curve holds a hazard curve's numbers, and the words around them.

    Attributes
    ----------
    rows
        Each has its own number, an intensity and a value.
    intensity_heading, value_heading
        The words above the two columns.
    place
        The site's name and its coordinates, as in "Oakland, lon -122.25, lat 37.8".
    kind
        Whatever else tells it from the file's other curves, such as a period or a fractile.
    preamble
        The lines around the table, with the nearest first.
    is_percent
        Whether its values were written with a per cent sign, and are fractions now.
    is_part
        Whether it is the share of one type of source, beside a total.
    row_word
        What the rows' numbers count.
    has_usual_unit
        Whether its format is in g unless it says otherwise.
    """

    rows: list[tuple[int, float, float]]
    intensity_heading: str
    value_heading: str
    place: str = ""
    kind: str = ""
    preamble: tuple[str, ...] = ()
    is_percent: bool = False
    is_part: bool = False
    row_word: str = "line"
    has_usual_unit: bool = True

    @property
    def label(self) -> str:
        """Returns the words by which a user picks the curve."""
        return joined(self.place, self.kind)


def joined(*parts: str) -> str:
    """Join the parts of a label, leaving out those that are empty."""
    return ", ".join(filter(None, parts))[:LONGEST_TEXT]


def place_at(longitude: object, latitude: object) -> str:
    """Label a site by its coordinates."""
    return joined(f"lon {longitude}", f"lat {latitude}")


def a_spectrum(evidence: str) -> InputError:
    """Make the refusal of a file that holds a spectrum."""
    return InputError(
        f"is a spectrum, not a hazard curve: {evidence}. A hazard curve has intensities of one measure, "
        "and how often each is exceeded"
    )
