"""Checks an answer from time histories for the error of its time step, and for a frame that still swings.

Each check repeats a few analyses on a variant of the model: one with a finer step, or one that goes on to
rest. No result counts those analyses, and no folder keeps them. `places.py` chooses them, `time_step.py` and
`swing.py` judge them, and `results.py` puts the findings into each kind of result.
"""
