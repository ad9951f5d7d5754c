"""Every family of elements."""

from rsdra.dynamics.elements.consistent_mass import consistent_masses
from rsdra.dynamics.elements.members import beam_columns
from rsdra.dynamics.elements.spring import springs

FAMILIES = (beam_columns, springs, consistent_masses)
"""Each gives a structure's elements of that family, as `ElementGroup`s; none, if it has none."""
