"""This package reads a hazard file. Start at `reading.py`.

`layouts`, `services`, `nrml` and `crisis` each find the curves of one format. `headings` and `measures` tell
what their words mean, and `choice` picks the curve that the study needs.
"""
