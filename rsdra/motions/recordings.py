"""This module tells which records are components of one recording: one earthquake at one station."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from rsdra.motions.record import Record

_AXES = 3
_PEER_NUMBER = re.compile(r"(?<![a-z])RSN[ _-]?0*(\d+)", re.IGNORECASE)
# This matches a direction as a word of its own in a name: NAME_x, NAME.EW2, tabasFN, HL.DLFA..HNE.D.2019.
_DIRECTION = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    r"(?i:(?:n-?s|e-?w|u-?d)[12]?|[behs][hnlg][enz12]|(?:h|hor|comp|dir)[_-]?[12xy]|f[np]|[xyzenlt]"
    r"|north|east|long(?:itudinal)?|trans?(?:verse)?|up|v|vert?(?:ical)?)"
    r"(?![A-Za-z])"
)
# This matches what follows a recording's own number: 04a and 04b, GM7_1 and GM7_2.
_FIRST_OR_SECOND = re.compile(r"(.*\d)[_.-]?([ab]|(?<=[_.-])\d+|[c-z])", re.IGNORECASE)
_AZIMUTH = re.compile(r"(.*?)(\d{1,3})")


class _Sign(NamedTuple):
    """Records that have the same `kind` of sign and the same `shared` text may be of one recording."""

    kind: Literal["stated", "file", "description", "direction", "order", "azimuth"]
    shared: str
    component: str = ""


def recordings_of(records: Mapping[str, Record]) -> dict[str, str]:
    """Find the recording of each record, from its metadata and its name.

    Parameters
    ----------
    records
        A suite's records, by name.

    Returns
    -------
    dict
        For each name, the name of the suite's first record of the same recording.
    """
    alike: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for name, record in records.items():
        for sign in _signs(name, record.metadata):
            alike[sign.kind, sign.shared][name] = sign.component

    together = {name: {name} for name in records}
    for (kind, _), components in alike.items():
        if _are_one_recording(kind, list(components.values())):
            joined = set().union(*(together[name] for name in components))
            together.update(dict.fromkeys(joined, joined))
    place = {name: number for number, name in enumerate(records)}
    return {name: min(together[name], key=place.__getitem__) for name in records}


def _signs(name: str, metadata: Mapping[str, str]) -> Iterator[_Sign]:
    if stated := metadata.get("recording"):
        yield _Sign("stated", stated)
        return
    source = metadata.get("source", "")
    if number := _PEER_NUMBER.search(f"{source} {name}"):
        yield _Sign("stated", f"RSN{number[1]}")
    if checksum := metadata.get("source_sha256"):
        yield _Sign("file", checksum)
    # The readers end a description with the component, after the earthquake and the station.
    place, _, last = metadata.get("description", "").rpartition(",")
    if place and (component := metadata.get("component")) and component in last:
        yield _Sign("description", place, component)
    yield from _signs_in_name(name)
    if "format" in metadata:  # the source is then a file's name, whose ending may be the component
        yield from _signs_in_name(source)


def _signs_in_name(name: str) -> Iterator[_Sign]:
    for word in _DIRECTION.finditer(name):
        yield _Sign("direction", f"{name[: word.start()]}*{name[word.end() :]}", word[0].lower())
    stem = re.sub(r"\.[A-Za-z]\w*$", "", name)
    if found := _FIRST_OR_SECOND.fullmatch(stem):
        yield _Sign("order", found[1], found[2].lower())
    if found := _AZIMUTH.fullmatch(stem):
        yield _Sign("azimuth", found[1], found[2])


def _are_one_recording(kind: str, components: Sequence[str]) -> bool:
    """Says whether these are one recording, and not a numbered series, a table or several events."""
    if kind == "stated":
        return True
    if kind == "file":
        return len(components) <= _AXES
    if len(set(components)) < len(components):
        return False
    if kind == "order":
        return set(components) in ({"a", "b"}, {"1", "2"})
    if kind == "azimuth":
        return len(components) == 2 and (int(components[0]) - int(components[1])) % 180 == 90
    # KiK-net has two sensors at a station.
    return len(components) <= 2 * _AXES
