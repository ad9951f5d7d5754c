"""This module names the binary formats that are not read, and says what to do."""

import re

from rsdra.core.errors import InputError

_THROUGH_OBSPY = "remove the instrument's response with ObsPy, and write the acceleration as SAC or text"
_AS_TEXT, _UNPACK = "export the acceleration as CSV", "unpack it first"
_SIGNATURES = {
    rb"(?s)[\d \0]{6}[DRQM][ \0].{0,56}[\0-\x08]|MS\x03": ("miniSEED", _THROUGH_OBSPY),
    rb"\d{6}V 0[01]\d": ("a SEED volume", _THROUGH_OBSPY),
    rb"K[\0\x01]\x01": ("a Kinemetrics EVT file", _THROUGH_OBSPY),
    rb"\x89HDF": ("HDF5", f"if it is rsdra's library, give it as `library`; or else {_AS_TEXT}"),
    rb"MATLAB 7\.3 MAT": ("a MATLAB file of version 7.3", f"save it again with -v7, or {_AS_TEXT}"),
    rb"\x93NUMPY": ("a NumPy array", "load it in Python, and give it to rsdra.Record"),
    rb"PAR1": ("Parquet", _AS_TEXT),
    rb"%PDF": ("a PDF document", "give the record's own data file"),
    rb"(?s)Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|.{257}ustar|PK\x03\x04": ("an archive", _UNPACK),
}


def refuse_known_binary(content: bytes) -> None:
    for signature, (name, remedy) in _SIGNATURES.items():
        if re.match(signature, content[:300]):
            raise InputError(f"is {name}, which rsdra does not read: {remedy}")
