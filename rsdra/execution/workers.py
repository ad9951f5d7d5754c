"""How many workers a run gets."""

import joblib

from rsdra.errors import InputError

MAX_JOBS = 1024


def worker_count(jobs: int | None) -> int:
    """By default, or for -1, as many as this process may use."""
    if jobs is None or jobs == -1:
        return int(joblib.cpu_count())
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"must be from 1 to {MAX_JOBS}, or -1 for all cores, not {jobs}", "jobs")
    return jobs
