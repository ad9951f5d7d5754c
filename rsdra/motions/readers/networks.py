"""Plain tables under a header of their own: AFAD, CWA, JMA, IGP, the older ITACA, SHAKE."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rsdra.motions.readers import plain
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.headers import Line
from rsdra.motions.readers.numbers import read_block

_STATION = Line(r"^\W*(?:PLACE|Station\s*Code[^:]*|SITE\s+CODE|C[OÓ]DIGO)\s*[:=]\s*([^,]*)")
_SEQUENCE = Line(r"DataSequence\s*:(.*)")


class Network(NamedTuple):
    """`unit` is the one that the format fixes, where a file need not repeat it."""

    NAME: str
    mark: Line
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
    Network("AFAD", Line(r"STRONG\s+GROUND\s+MOTION\s+RECORDS\s+OF\s+T"), "gal"),
    Network("CWA", _SEQUENCE),
    Network("JMA", Line(r"^\W*SITE\s+CODE\s*=")),
    Network("IGP", Line(r"^\W*N[UÚ]MERO\s+DE\s+MUESTRAS\s*:")),
    Network("ITACA", Line(r"^\s*Time\s+Increment\s*\(s\)\s*:")),
    Network("SHAKE", Line(r"Total\s+No\.\s+of\s+Points\s*:.*@\s*DT")),
)
