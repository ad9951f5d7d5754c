"""What exact derivatives cost, and FORM beside OpenTURNS driving OpenSeesPy, in one run."""

import os
import timeit

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import openseespy.opensees as ops
import openturns as ot

import rsdra
from benchmarks.frame_of_21_variables import FIVE_CM, frame_of_21_variables
from peers.openturns_model import marginal

CELLS, PATCHES = 58, 10


def best_of(action):
    action()
    return min(timeit.repeat(action, number=1, repeat=5))


def patchwork_plate():
    """Clamped, under pressure, with a random thickness in each of 100 patches."""
    edges = dict.fromkeys(("left", "right", "bottom", "top"), "fixed")
    grid = rsdra.PlateGrid(
        size=(1, 1), divisions=(CELLS + 1, CELLS + 1), E=2e8, nu=0.3, t=0.01, pressure=-5, edges=edges
    )
    elements = {}
    for name, element in grid.elements("bending").items():
        i, j = (int(index) * PATCHES // (CELLS + 1) for index in name[1:].split("_"))
        elements[name] = element.replace(t=f"t{i}{j}")
    thickness = rsdra.Variable(distribution="lognormal", mean=0.01, cov=0.05)
    return rsdra.Study(
        units="kN-m",
        variables={f"t{i:02}": thickness for i in range(PATCHES**2)},
        plate=rsdra.Plate(action="bending", grid=grid, elements=elements),
        responses={"stress": rsdra.Response(von_mises="e29_29")},
    )


def sway_by_opensees(study):
    """The least that OpenSeesPy must do for one sample: build, solve once, read one value."""
    frame, tags = study.frame, {name: tag for tag, name in enumerate(study.frame.nodes, 1)}
    members = [(*map(tags.get, m.nodes), study.sections[m.section]) for m in frame.members.values()]

    def sway(x):
        at = dict(zip(study.variables, x, strict=True))
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        for name, position in frame.nodes.items():
            ops.node(tags[name], *position)
        for name in frame.supports:
            ops.fix(tags[name], 1, 1, 1)
        for tag, (first, second, section) in enumerate(members, 1):
            ops.element(
                "elasticBeamColumn", tag, first, second, at[section.A], at[section.E], at[section.I], 1
            )
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for name, (load, _, _) in frame.loads.items():
            ops.load(tags[name], at[load], 0.0, 0.0)
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("BandSPD")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.analyze(1)
        return [ops.nodeDisp(tags["n35"], 1)]

    return sway


def form_by_openturns(study):
    names, correlation = list(study.variables), ot.CorrelationMatrix(len(study.variables))
    for first, second, rho in study.correlations:
        correlation[names.index(first), names.index(second)] = rho
    marginals = [
        marginal(v)
        if v.lower is None
        else ot.TruncatedDistribution(marginal(v), v.lower, ot.TruncatedDistribution.LOWER)
        for v in study.variables.values()
    ]
    joint = ot.JointDistribution(marginals, ot.NormalCopula(correlation))
    sway = ot.PythonFunction(len(names), 1, sway_by_opensees(study))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    event = ot.ThresholdEvent(ot.CompositeRandomVector(sway, ot.RandomVector(joint)), ot.Greater(), FIVE_CM)
    (form := ot.FORM(solver, event)).run()
    return form.getResult().getHasoferReliabilityIndex()


def main():
    plate = patchwork_plate()
    plain, derivatives = best_of(plate.simulate), best_of(plate.derivatives)
    print(f"A plate of {plate.check().freedoms:,} freedoms and {len(plate.variables)} variables")
    print(f"  one analysis {1e3 * plain:.0f} ms; with all first derivatives {1e3 * derivatives:.0f} ms")
    print(f"  {derivatives / plain:.2f} analyses")

    frame = frame_of_21_variables()
    solvers = {
        "rsdra": lambda: frame.run(verify=False, jobs=1).limit_states["g"].beta,
        "OpenTURNS with OpenSeesPy": lambda: form_by_openturns(frame),
    }
    seconds = {name: best_of(solver) for name, solver in solvers.items()}
    print("FORM on the frame of 21 variables")
    for name, solver in solvers.items():
        print(f"  {name}: β = {solver():.4f} in {1e3 * seconds[name]:.0f} ms")
    print(f"  {seconds['OpenTURNS with OpenSeesPy'] / seconds['rsdra']:.1f} times as fast")


if __name__ == "__main__":
    main()
