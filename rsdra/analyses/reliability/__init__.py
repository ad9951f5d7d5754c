"""This package finds the failure probability of each limit state, under one record, a suite, or none."""
