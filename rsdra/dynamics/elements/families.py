"""Every family of elements."""

from rsdra.dynamics.elements.consistent_mass import consistent_masses
from rsdra.dynamics.elements.links import links
from rsdra.dynamics.elements.members import beam_columns

FAMILIES = (beam_columns, links, consistent_masses)
"""Each gives a structure's elements of that family, as `ElementGroup`s; none, if it has none."""
