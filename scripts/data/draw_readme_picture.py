"""Draws docs/two-storey.png."""

from pathlib import Path

from matplotlib.figure import Figure

import rsdra

study = rsdra.load_example("two-storey")
result = study.run()
points = {"Means": {}, "Design point": result.limit_states["sway"].estimates["response-surface"].design_point}
simulations = {label: study.simulate(point, histories=True) for label, point in points.items()}

figure = Figure(figsize=(10, 2.8), layout="constrained")
history, sensitivities = figure.subplots(1, 2, width_ratios=[2, 1])
rsdra.plot_history(study, "roof", simulations, ax=history)
rsdra.plot_sensitivities(result, ax=sensitivities)
figure.savefig(Path(__file__).parents[2] / "docs" / "two-storey.png", dpi=90)
