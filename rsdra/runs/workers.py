"""This module decides how many workers a run gets, and how many threads each may start."""

import math
import os
import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from functools import cache
from itertools import product
from pathlib import Path

from threadpoolctl import ThreadpoolController

from rsdra.core.errors import InputError
from rsdra.core.schema import refuse_text

MAX_JOBS = 1024


def worker_count(jobs: int | None) -> int:
    """Returns `jobs`, or for None or -1 the fewest cores that CPU affinity, cgroups and SLURM allow."""
    if jobs is None or jobs == -1:
        return min(
            _usable_cores(), granted_by_slurm(os.environ) or MAX_JOBS, granted_by_cgroups() or MAX_JOBS
        )
    refuse_text(jobs, "jobs")
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"must be from 1 to {MAX_JOBS}, or -1 for all cores, not {jobs}", "jobs")
    return jobs


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def granted_by_slurm(environment: Mapping[str, str]) -> int | None:
    """Returns the CPUs that SLURM grants on this node, or None.

    A variable may list the job's nodes: `24(x2),16` is two of 24 CPUs, then one of 16.
    """
    node = environment.get("SLURM_NODEID", "")
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "SLURM_JOB_CPUS_PER_NODE"):
        entries = [
            re.fullmatch(r"(\d{1,6})(?:\(x(\d{1,6})\))?", e.strip())
            for e in environment.get(name, "").split(",")
        ]
        if all(entries):
            by_node = [int(entry[1]) for entry in entries if entry for _ in range(int(entry[2] or 1))]
            is_listed = node.isdecimal() and int(node) < len(by_node)
            return by_node[int(node)] if is_listed else min(by_node, default=None)
    return None


def granted_by_cgroups(root: Path = Path("/")) -> int | None:
    """Returns the tightest CPU quota of this process's groups and their parents."""
    quotas = []
    for line in _text_of(root / "proc/self/cgroup").splitlines():
        _, controllers, group = [*line.split(":", 2), "", ""][:3]
        if controllers and "cpu" not in controllers.split(","):
            continue
        own = Path(group.lstrip("/"))
        for mount, place in product({controllers, "cpu" if controllers else "unified"}, (own, *own.parents)):
            files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            figures = " ".join(
                _text_of(root / "sys/fs/cgroup" / mount / place / name) for name in files
            ).split()
            if len(figures) == 2 and all(figure.isdecimal() and int(figure) for figure in figures):
                quotas.append(math.ceil(int(figures[0]) / int(figures[1])))
    return min(quotas, default=None)


def _text_of(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


def one_blas_thread() -> AbstractContextManager[object]:
    """Limits BLAS to one thread, since the matrices are small and an idle thread spins on a worker's core."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
