"""This module reads the China Strong Motion Network Center's files: some 16 lines of header, then values."""

from collections.abc import Sequence

from rsdra.motions.readers.channel import Channel, counted, names_vertical
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number, read_block
from rsdra.motions.readers.quantity import is_called_uncorrected, refuse_other_motion, unit_in

NAME = "CSMNC"

_SIZE = LinePattern(
    rf"NO\.\s*OF\s+POINTS\s*:\s*(\d{{1,12}})\s+EQUALLY\s+SPACED\s+INTERVALS\s+OF\s*:\s*({NUMBER})",
    "line with the count and the step",
)
_QUANTITY = LinePattern(r"^(.*)\bUNITS?\s*:", "line with the unit")
_EARTHQUAKE = LinePattern(r"^\s*([^,]*EARTHQUAKE)")
_STATION = LinePattern(r"^\s*STATION\s*:\s*(\S+)")
_COMPONENT = LinePattern(r"^\s*COMP\.\s*(\S+)")
_PEAK = LinePattern(rf"^\s*PEAK\s+VALUE\s*:\s*({NUMBER})")


def recognises(lines: Sequence[str]) -> bool:
    """Say whether the line with the count and the step is near the top."""
    return _SIZE.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    """Read the file's one component."""
    end, size = _SIZE.require(lines, 0, len(lines))
    line, quantity = _QUANTITY.require(lines, 0, end)
    refuse_other_motion(quantity[1])
    block = read_block(lines, end + 1)
    component = _COMPONENT.text(lines, 0, end)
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
