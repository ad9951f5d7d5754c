"""Times Monte Carlo and a collapse assessment of a degrading frame beside OpenSeesPy, on one core.

    scripts/benchmark collapse [STUDY]

The study is a grid like the example moment-frame's, without splices; its first response is the largest storey
drift. OpenSeesPy is charged for its `analyze` calls alone, and for a whole assessment at that same rate a
time step.
"""

import itertools
import math
import sys
import tempfile
from pathlib import Path

import numpy as np

import rsdra
from benchmarks.speed import ALGORITHMS, ROUNDS, TESTS, seconds_of
from peers.opensees_building import OpenSeesBuilding
from peers.opensees_model import NotConverged, Settings
from rsdra.dynamics.history import NonlinearFrame
from rsdra.study.tables import space_of

SYSTEMS = ["BandSPD", "ProfileSPD", "BandGeneral", "SparseGeneral", "UmfPack"]
PEER_SAMPLES, SAMPLES = 3, 800
AGREEMENT = 0.06


def peer_seconds(study, settings, points, scratch):
    """The mean over the points, or infinity if it fails or disagrees at any of them."""
    summary, times = study.check(), []
    for point in points:
        try:
            seconds, drift = OpenSeesBuilding(study, point).time_history(
                summary.time_step, summary.steps, settings, scratch
            )
        except NotConverged:
            return math.inf
        if abs(drift - next(iter(study.simulate(point).responses.values()))) > AGREEMENT * max(drift, 0.01):
            return math.inf
        times.append(seconds)
    return np.mean(times)


def fastest_settings(study, points, scratch):
    """The solver is chosen first, since it does not change the iteration."""
    tolerance = (study.integration or rsdra.Integration()).tolerance

    brief = study.replace(integration={"duration": 1.0})

    def best_of(candidates, some, study=study):
        times = {each: peer_seconds(study, each, some, scratch) for each in candidates}
        return sorted((each for each in times if times[each] < math.inf), key=times.get)

    system = best_of(
        [Settings(("KrylovNewton",), each, "EnergyIncr", tolerance) for each in SYSTEMS], points[:1], brief
    )[0].system
    ranked = best_of(
        [Settings(a, system, test, tolerance) for a, test in itertools.product(ALGORITHMS, TESTS)], points[:1]
    )
    return best_of(ranked[:3], points)[0]


def steps_of(action):
    """The time steps that its analyses take, until each one ends."""
    steps, analyse = [], NonlinearFrame.analyse

    def counting(frame, variables, samples, loading=None):
        analysed = analyse(frame, variables, samples, loading)
        steps.append(
            (analysed.end_time / np.array(frame.schedules)[0 if loading is None else loading, 0]).sum()
        )
        return analysed

    NonlinearFrame.analyse = counting
    result = action()
    NonlinearFrame.analyse = analyse
    return result, sum(steps)


def main():
    study = rsdra.load_study(sys.argv[1]) if sys.argv[1:] else rsdra.load_example("moment-frame")
    study = study.replace(frame=study.frame.replace(grid=study.frame.grid.replace(splices=0)))
    single = study.replace(
        ground_motion=study.ground_motion.replace(
            normalise=study.ground_motion.normalise.for_frame(study.check().periods[0])
        )
    )
    space = space_of(study)
    points = [
        space.named(x)
        for x in space.to_physical(np.random.default_rng(0).standard_normal((PEER_SAMPLES, space.dimension)))
    ]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "sways.txt")
        settings = fastest_settings(single, points, scratch)
        actions = {
            "monte carlo": lambda: study.run(method="monte-carlo", samples=SAMPLES, jobs=1),
            "collapse": lambda: study.collapse("fema-far-field", jobs=1),
        }
        (_, sampled_steps), (collapse, hunted_steps) = map(steps_of, actions.values())
        # Interleaved, so that a slow spell of the machine falls on all of them alike.
        rounds = [
            [peer_seconds(single, settings, points, scratch), *map(seconds_of, actions.values())]
            for _ in range(ROUNDS)
        ]
    peer, sampling, hunting = np.min(rounds, axis=0)
    peers_assessment = peer / study.check().steps * hunted_steps
    print(study.title)
    print(f"  OpenSeesPy's fastest: {' '.join(settings.algorithm)}, {settings.system}, {settings.test}")
    print(f"  OpenSeesPy, one analysis  {peer:8.2f} s")
    print(
        f"  rsdra, Monte Carlo        {1e3 * sampling / SAMPLES:8.2f} ms   "
        f"{peer * SAMPLES / sampling:.0f} times as fast"
    )
    print(
        f"  collapse, 44 records      {hunting:8.2f} s    {collapse.evaluations} analyses; OpenSeesPy "
        f"would take {peers_assessment / 60:.0f} min"
    )
    print(
        f"  its rate a time step      {hunted_steps / hunting / (sampled_steps / sampling):8.0%} of "
        "Monte Carlo's"
    )


if __name__ == "__main__":
    main()
