"""A shard is one job's share of a run that an array of jobs does together."""

import re
from pathlib import Path
from typing import NamedTuple

from rsdra.core.errors import InputError, quoted

MAX_SHARDS = 10_000


class Shard(NamedTuple):
    """This is shard `number` of `of`, counted from 1."""

    number: int
    of: int

    @classmethod
    def parse(cls, given: str | tuple[int, int]) -> "Shard":
        text = given if isinstance(given, str) else "/".join(map(str, given))
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]) <= MAX_SHARDS:
            raise InputError(f"must be I/N, with 1 ≤ I ≤ N ≤ {MAX_SHARDS:,}, not {quoted(text)}", "shard")
        return cls(int(match[1]), int(match[2]))

    def owns(self, index: int) -> bool:
        return index % self.of == self.number - 1

    def folder_in(self, out: Path) -> Path:
        return out / f"shard-{self.number}-of-{self.of}"
