"""This module reads the plain tables of AFAD, CWA, JMA, IGP, the older ITACA and SHAKE by their headers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rsdra.motions.readers import plain
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import read_block

_STATION = LinePattern(r"^\W*(?:PLACE|Station\s*Code[^:]*|SITE\s+CODE|C[OÓ]DIGO)\s*[:=]\s*([^,]*)")
_SEQUENCE = LinePattern(r"DataSequence\s*:(.*)")


class Network(NamedTuple):
    """A network's format is recognised by its `mark`.

    `unit` is one that it fixes, and a file need not repeat.
    """

    NAME: str
    mark: LinePattern
    unit: str | None = None

    def recognises(self, lines: Sequence[str]) -> bool:
        return self.mark.is_near_top(lines)

    def read(self, lines: Sequence[str]) -> list[Channel]:
        block = read_block(lines, width=10)
        header = block.header
        names = re.findall(r"[A-Za-z]+", _SEQUENCE.text(header, 0, len(header)))
        station = _STATION.text(header, 0, len(header))
        return [
            replace(
                channel,
                unit=channel.unit or self.unit,
                description=", ".join(filter(None, [station or channel.description, channel.component])),
            )
            for channel in plain.channels_of(block, names)
        ]


NETWORKS = (
    Network("AFAD", LinePattern(r"STRONG\s+GROUND\s+MOTION\s+RECORDS\s+OF\s+T"), "gal"),
    Network("CWA", _SEQUENCE),
    Network("JMA", LinePattern(r"^\W*SITE\s+CODE\s*=")),
    Network("IGP", LinePattern(r"^\W*N[UÚ]MERO\s+DE\s+MUESTRAS\s*:")),
    Network("ITACA", LinePattern(r"^\s*Time\s+Increment\s*\(s\)\s*:")),
    Network("SHAKE", LinePattern(r"Total\s+No\.\s+of\s+Points\s*:.*@\s*DT")),
)
