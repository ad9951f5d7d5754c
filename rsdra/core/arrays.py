"""This module names the array types that cross module boundaries."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Columns = Mapping[str, Floats]
"""Columns map each name to an array with one entry per sample."""
