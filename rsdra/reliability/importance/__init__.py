"""This package does adaptive importance sampling. It starts from a design point, but never relies on one."""
