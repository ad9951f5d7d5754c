"""This module gathers the records of files, zips and folders under their names for a library."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rsdra.core.errors import InputError
from rsdra.motions.readers import Found, channels_in, choose_channel
from rsdra.motions.readers.archives import is_collection
from rsdra.motions.readers.layout import Layout
from rsdra.motions.record import Record

# Other endings, such as K-NET's .NS and .EW, tell a station's components apart and so stay in the name.
_FORMAT_ENDINGS: tuple[str, ...] = (
    ".gz",
    ".at2",
    ".txt",
    ".dat",
    ".csv",
    ".asc",
    ".smc",
    ".xlsx",
    ".xls",
    ".mat",
    ".json",
    ".sac",
)
_FORMAT_ENDINGS += (".v1", ".v2", ".v1a", ".v2a", ".v1c", ".v2c")


class Gathered(NamedTuple):
    records: dict[str, Record]
    skipped: list[InputError]


def gather(
    paths: Iterable[Path], unit: str | None, dt: float | None, channel: int | None, layout: Layout
) -> Gathered:
    """Reads the records at these paths. A file that was named must be readable.

    An unreadable file inside a zip or a folder is skipped, with its reason. There, `unit` and `dt` go to
    the files that lack them.
    """
    gathered = Gathered({}, [])
    places = dict[str, str]()
    for path in paths:
        is_lenient = channel is None and is_collection(path)
        for found in (
            channels_in(path, layout) if channel is None else [choose_channel(path, channel, layout)]
        ):
            try:
                if isinstance(found, InputError):
                    raise found
                given_unit = None if is_lenient and found.channel.unit else unit
                record = found.to_record(given_unit, None if is_lenient and found.channel.dt else dt)
            except InputError as error:
                if not is_lenient:
                    raise
                gathered.skipped.append(error)
                continue
            name = _name_of(found)
            if places.setdefault(name, found.place) != found.place:
                cause = (
                    f"would have the name {name!r}, as {places[name]} does; import them apart, with --name"
                )
                raise InputError(cause, file=found.place)
            gathered.records[name] = record
    return gathered


def _name_of(found: Found) -> str:
    name = found.origin["source"]
    for ending in _FORMAT_ENDINGS:
        if name.lower().endswith(ending) and len(name) > len(ending):
            name = name[: -len(ending)]
    return f"{name}-{found.number}" if found.of > 1 else name
