"""FORM and SORM beside OpenTURNS's on the benchmark problems, as a Markdown table."""

from benchmarks.problems import PROBLEMS
from peers.openturns_model import solve


def error(pf, truth):
    return f"{pf / truth - 1:+.0%}" if pf else "none"


def main():
    print("| Problem | β | β, OpenTURNS | FORM error | Tvedt error | Tvedt error, OpenTURNS "
          "| SORM evaluations | SORM evaluations, OpenTURNS |")  # fmt: skip
    print("|---" + "|--:" * 7 + "|")
    for name, problem in PROBLEMS.items():
        form, sorm = (
            problem.study().run(method=method, verify=False).limit_states["g"].estimates[method]
            for method in ("form", "sorm")
        )
        peer = solve(problem.study())
        cells = [
            name,
            "none" if form.beta is None else f"{form.beta:.4f}",
            f"{peer['beta']:.4f}" if peer else "none",
            error(form.pf, problem.pf),
            error(sorm.tvedt, problem.pf),
            error(peer and peer["tvedt"], problem.pf),
            f"{sorm.evaluations:,}",
            f"{peer['sorm_calls']:,}" if peer else "",
        ]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
