"""The China Strong Motion Network Center's files: some sixteen lines of header, and then the values."""

from collections.abc import Sequence

from rsdra.motions.readers.channel import Channel, counted, names_vertical
from rsdra.motions.readers.headers import Line
from rsdra.motions.readers.numbers import NUMBER, number, read_block
from rsdra.motions.readers.quantity import is_called_uncorrected, refuse_other_motion, unit_in

NAME = "CSMNC"

_SIZE = Line(
    rf"NO\.\s*OF\s+POINTS\s*:\s*(\d{{1,12}})\s+EQUALLY\s+SPACED\s+INTERVALS\s+OF\s*:\s*({NUMBER})",
    "line with the count and the step",
)
_QUANTITY = Line(r"^(.*)\bUNITS?\s*:", "line with the unit")
_EARTHQUAKE = Line(r"^\s*([^,]*EARTHQUAKE)")
_STATION = Line(r"^\s*STATION\s*:\s*(\S+)")
_COMPONENT = Line(r"^\s*COMP\.\s*(\S+)")
_PEAK = Line(rf"^\s*PEAK\s+VALUE\s*:\s*({NUMBER})")


def recognises(lines: Sequence[str]) -> bool:
    """Say whether the line with the count and the step is near the top."""
    return _SIZE.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    """Read the file's one component."""
    end, size = _SIZE.require(lines, 0, len(lines))
    line, quantity = _QUANTITY.require(lines, 0, end)
    refuse_other_motion(quantity[1])
    block, component = read_block(lines, end + 1), _COMPONENT.text(lines, 0, end)
    about = (_EARTHQUAKE.text(lines, 0, end), _STATION.text(lines, 0, end), component)
    channel = Channel(
        counted(block, int(size[1])).values,
        unit_in(lines[line][:300]),
        number(size[2]),
        ", ".join(filter(None, about)),
        component,
        _PEAK.figure(block.header, 0, len(block.header)),
        names_vertical(component),
        is_uncorrected=is_called_uncorrected([quantity[1]]),
    )
    return [channel]
