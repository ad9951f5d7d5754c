"""A search makes the same choices, whichever processor rounds its last digits."""

import json
import os
import platform
import subprocess
import sys

import pytest

from support import ROOT

# Every x86-64 processor that NumPy supports can run both, and the second is used if the first is in force.
KERNELS = ("Nehalem", "Prescott")


def searched(*arguments, **environment):
    done = subprocess.run(
        [sys.executable, ROOT / "tests" / "searches.py", *arguments],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def leaves(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {key: leaf for name, item in items for key, leaf in leaves(item, f"{path}/{name}").items()}
    return {path: value}


def assert_alike(ours, theirs):
    for name, result in ours["results"].items():
        # A run's own count leaves out the points that it meets again, to the last bit.
        found, other = (leaves(each | {"evaluations": 0}, name) for each in (result, theirs["results"][name]))
        assert other == {
            path: pytest.approx(leaf, rel=1e-5, abs=1e-7) if isinstance(leaf, float) else leaf
            for path, leaf in found.items()
        }


@pytest.fixture(scope="module")
def usual():
    return searched()


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="the kernels are x86-64's")
def test_another_kernel_gives_the_same_answers(usual):
    other = searched(OPENBLAS_CORETYPE=KERNELS[KERNELS[0] in usual["kernels"]])
    if other["kernels"] == usual["kernels"]:
        pytest.skip("this BLAS has no other kernel")
    assert_alike(usual, other)


def test_other_last_digits_give_the_same_answers(usual):
    assert_alike(usual, searched("jolted"))
