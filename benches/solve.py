#!/usr/bin/env python3
"""Runs `blendc solve` on each model and, with --scip, SCIP on the `exact` file for the same CPU time.

Prints a Markdown table, and fails if a bound cuts off the best known objective.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import cases, compile_stage, header, parser, percent, row, solve


def run_scip(args, case):
    import pyscipopt

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "exact.lp"
        compile_stage(args.blendc, case.path, "exact", path)
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(path))
    scip.setParams({"timing/clocktype": 1, "limits/time": args.seconds * args.threads, "limits/gap": 1e-4})
    scip.optimize()
    objective = scip.getPrimalbound() if scip.getNSols() else None
    bound = scip.getDualbound() if abs(scip.getDualbound()) < 1e19 else None
    gap = abs(bound - objective) / abs(objective) if objective and bound is not None else None
    return {"objective": objective, "bound": bound, "gap": gap, "wall": scip.getSolvingTime()}


def run(args, case):
    ours = solve(args.blendc, case.path, "--time-limit", args.seconds, "--threads", args.threads, "--method", args.method)
    return [ours, run_scip(args, case)] if args.scip else [ours]


def main():
    options = parser(__doc__)
    options.add_argument("--seconds", type=float, default=60, help="wall time for blendc; SCIP gets this times --threads")
    options.add_argument("--threads", type=int, default=2)
    options.add_argument("--jobs", type=int, default=1, help="models to run at once")
    options.add_argument("--method", default="auto")
    options.add_argument("--scip", action="store_true", help="needs pyscipopt")
    args = options.parse_args()
    titles = ["recipe", "bound", "gap", "seconds"]
    header("model", "objective", *titles, "MB", *([f"SCIP {title}" for title in titles] if args.scip else []))
    chosen, wrong = cases(args), []
    with ProcessPoolExecutor(args.jobs) as pool:
        for case, results in zip(chosen, pool.map(run, [args] * len(chosen), chosen)):
            cells = [
                [percent(case.gap(result["objective"]), signed=True), percent(case.gap(result["bound"]), signed=True),
                 percent(result["gap"]), f"{result['wall']:.2f}"]
                for result in results
            ]
            ours = results[0]
            objective = "none" if ours["objective"] is None else f"{ours['objective']:.7g}"
            row(case.name, objective, *cells[0], f"{ours['megabytes']:.0f}", *sum(cells[1:], []))
            if (case.gap(ours["bound"]) or 0) < -1e-6:
                wrong.append(case.name)
    if wrong:
        raise SystemExit(f"the bound cuts off the best known objective of {', '.join(wrong)}")


if __name__ == "__main__":
    main()
