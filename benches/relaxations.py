#!/usr/bin/env python3
"""Solves the `mccormick` and `tight` files of each model with HiGHS (highspy).

Prints each LP's gap to the best known objective, and fails if one cuts that objective off.
"""

import tempfile
from pathlib import Path

import highspy
from harness import cases, compile_stage, header, parser, percent, row


def optimum(args, case, stage):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stage.lp"
        compile_stage(args.blendc, case.path, stage, path)
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
    highs.setOptionValue("solver", "ipm")
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"{case.name}, {stage}: {highs.getModelStatus()}")
    return highs.getObjectiveValue()


def main():
    options = parser(__doc__)
    options.add_argument("--stages", nargs="+", default=["mccormick", "tight"])
    args = options.parse_args()
    header("model", "listed McCormick gap", *[f"{stage} {what}" for stage in args.stages for what in ("value", "gap")])
    wrong = []
    for case in (case for case in cases(args) if case.best is not None):
        values = [optimum(args, case, stage) for stage in args.stages]
        row(case.name, percent(case.gap(case.mccormick)), *[cell for value in values for cell in (f"{value:.2f}", percent(case.gap(value)))])
        if min(map(case.gap, values)) < -1e-6:
            wrong.append(case.name)
    if wrong:
        raise SystemExit(f"a relaxation cuts off the best known objective of {', '.join(wrong)}")


if __name__ == "__main__":
    main()
