"""This module reads record files, choosing each one's format by content.

No unit or time step is ever guessed.
"""

import hashlib
import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from rsdra.core.errors import InputError, located
from rsdra.motions.readers.archives import Item, is_collection, items_in
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.formats import parse
from rsdra.motions.readers.layout import GUESSED, Column, Layout
from rsdra.motions.readers.quantity import other_quantity_named
from rsdra.motions.record import Record

_LARGEST_REMEMBERED = 2**22
_CHANNELS_LISTED = 6

_log = logging.getLogger(__name__)

# A study reads its records anew for each analysis, in case they have changed.
_parse_remembering = lru_cache(maxsize=2)(parse)


class Found(NamedTuple):
    """This is one channel of one file."""

    channel: Channel
    number: int
    of: int
    place: str
    origin: dict[str, str]

    def to_record(self, unit: str | None = None, dt: float | None = None) -> Record:
        with located(file=self.place):
            return self.channel.to_record(unit, dt, self.origin)


def read_record(
    path: str | PathLike[str],
    *,
    unit: str | None = None,
    dt: float | None = None,
    channel: int | None = None,
    skip_rows: int | None = None,
    column: Column | None = None,
) -> Record:
    """Read an accelerogram, choosing its format by its content.

    Parameters
    ----------
    path
        A file, a zip or a folder.
    unit
        The unit of its values, such as "g" or "cm/s2"; needed where the file states none.
    dt
        Its time step in seconds; needed where the file states none.
    channel
        The number of the channel, counted from 1; needed where there are several.
    skip_rows
        How many of a table's first lines to pass over unread. Even 0 says that the rest is all data.
    column
        The table's column that holds the values, counted from 1 with any of times or of text; or "all" for
        one series that runs along the rows.

    Returns
    -------
    Record
        The record, in m/s².
    """
    return choose_channel(Path(path), channel, Layout(skip_rows, column)).to_record(unit, dt)


def read_with_fallback(path: Path, unit: str | None, dt: float | None, channel: int | None) -> Record:
    """Reads a record, and uses the study's `unit`, `dt` and `channel` only where the file needs them."""
    found = choose_channel(path, channel if len(list(channels_in(path))) > 1 else None)
    return found.to_record(**gaps_filled(found, unit=unit, dt=dt))


def gaps_filled(found: Found, **of_the_study: Any) -> dict[str, Any]:
    """Returns those of a study's `unit` and `dt` that the file lacks, and logs a warning for each."""
    used = {
        key: value for key, value in of_the_study.items() if value and getattr(found.channel, key) is None
    }
    for key, value in used.items():
        _log.warning(f"Warning: {found.origin['source']} states no {key}; using the study's, {value}.")
    return used


def choose_channel(path: Path, channel: int | None, layout: Layout = GUESSED) -> Found:
    """Picks one channel.

    Those of a zip or a folder are numbered through its files, in the order of their names.
    """
    results = list(channels_in(path, layout))
    found = [result for result in results if isinstance(result, Found)]
    if not found:
        raise next((r for r in results if isinstance(r, InputError)), InputError("is empty", file=path))
    if (channel is None and len(found) > 1) or (channel is not None and not 1 <= channel <= len(found)):
        labels = []
        for number, each in enumerate(found[:_CHANNELS_LISTED], 1):
            source = "" if each.place == str(path) else each.origin["source"]
            labels.append(" ".join(filter(None, [str(number), source, each.channel.component])))
        listed = ", ".join([*labels, "…"] if len(found) > _CHANNELS_LISTED else labels)
        wrong = "" if channel is None else f"there is no channel {channel}: "
        count = f"{len(found)} channels" if len(found) > 1 else "one channel"
        raise InputError(f"{wrong}it has {count} ({listed}); give `channel`", file=path)
    return found[(channel or 1) - 1]


def channels_in(path: Path, layout: Layout = GUESSED) -> Iterator[Found | InputError]:
    """Yields the path's channels.

    An unreadable file raises, but within a zip or a folder its error is yielded.
    """
    tolerates = is_collection(path)
    for item in items_in(path):
        try:
            yield from _channels_of(item, layout)
        except InputError as error:
            if not tolerates:
                raise
            yield error


def _channels_of(item: Item, layout: Layout) -> list[Found]:
    if isinstance(item.content, InputError):
        raise item.content
    with located(file=item.place):
        contents = (_parse_remembering if len(item.content) <= _LARGEST_REMEMBERED else parse)(
            item.content, layout
        )
    checksum = hashlib.sha256(item.content).hexdigest()
    origin = {"format": contents.format, "source": item.name, "source_sha256": checksum}
    count = len(contents.channels)
    return [
        Found(
            _doubted(channel, item.name),
            n,
            count,
            item.place,
            origin | ({"channel": str(n)} if count > 1 else {}),
        )
        for n, channel in enumerate(contents.channels, 1)
    ]


def _doubted(channel: Channel, name: str) -> Channel:
    """Warn where bare numbers have the name of another motion. A spectrum would show in the numbers."""
    named = other_quantity_named(name)
    if channel.unit or named not in ("velocity", "displacement"):
        return channel
    doubt = f"The file's name suggests {named}, but its values are taken to be accelerations."
    return replace(channel, warning=f"{channel.warning} {doubt}".strip())
