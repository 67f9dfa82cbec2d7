#!/usr/bin/env python3
"""Times `blendc compile --stage mccormick` to MPS, as a whole process.

First on `dense`, beside HiGHS merely writing the same matrix and Pyomo building and writing it. Then from `paper-1` to
`large`, to show how time and memory grow with the nonzeros. Needs highspy and pyomo.
"""

import argparse
import lzma
import re
import statistics
import tempfile
import time
from pathlib import Path

import highspy
from harness import ROOT, header, measured, row

MODELS = ROOT / "benches/models"


def blendc(args, model, output):
    """Seconds, megabytes and nonzeros."""
    output.unlink(missing_ok=True)
    run = measured(args.blendc, "compile", model, "--stage", "mccormick", "-o", output)
    return run.wall, run.megabytes, int(re.search(r"(\d+) nonzeros", run.log)[1])


def highs_writing(highs, output):
    output.unlink(missing_ok=True)
    started = time.monotonic()
    highs.writeModel(str(output))
    return time.monotonic() - started


def pyomo_building_and_writing(highs, output):
    """From lists of numbers, by its fastest kind of expression, with its own short names."""
    import pyomo.environ as pyomo
    from pyomo.core.expr import LinearExpression

    lp = highs.getLp()
    starts, rows, values = (list(part) for part in (lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_))
    by_row = [([], []) for _ in range(lp.num_row_)]
    for column in range(lp.num_col_):
        for place in range(starts[column], starts[column + 1]):
            by_row[rows[place]][0].append(column)
            by_row[rows[place]][1].append(values[place])
    bounds, sides, costs = list(zip(lp.col_lower_, lp.col_upper_)), list(zip(lp.row_lower_, lp.row_upper_)), list(map(float, lp.col_cost_))

    started = time.monotonic()
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(range(len(bounds)), bounds=lambda _, column: bounds[column])
    x = list(model.x.values())

    def rule(_, index):
        (columns, coefficients), (lower, upper) = by_row[index], sides[index]
        body = LinearExpression(constant=0, linear_coefs=coefficients, linear_vars=[x[column] for column in columns])
        return (body, lower) if lower == upper else (lower, body, upper)

    model.rows = pyomo.Constraint(range(len(sides)), rule=rule)
    model.objective = pyomo.Objective(expr=sum(cost * variable for cost, variable in zip(costs, x) if cost))
    model.write(str(output))
    return time.monotonic() - started


def against_others(args, folder):
    dense, ours, theirs = folder / "dense.blend", folder / "ours.mps", folder / "theirs.mps"
    dense.write_bytes(lzma.decompress((MODELS / "dense.blend.xz").read_bytes()))
    # A child's peak memory starts from its parent's, so ours is taken while this process is small.
    _, megabytes, nonzeros = blendc(args, dense, ours)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(ours))
    runs = [(blendc(args, dense, ours)[0], highs_writing(highs, theirs)) for _ in range(args.runs)]
    own, named = map(statistics.median, zip(*runs))
    lp = highs.getLp()
    lp.col_names_, lp.row_names_ = [f"c{n}" for n in range(lp.num_col_)], [f"r{n}" for n in range(lp.num_row_)]
    highs.passModel(lp)
    times = {
        f"blendc, whole process ({nonzeros} nonzeros, {ours.stat().st_size / 1e6:.0f} MB out, peak {megabytes:.0f} MB)": own,
        "HiGHS, writing only, same names": named,
        "HiGHS, writing only, short names": statistics.median(highs_writing(highs, theirs) for _ in range(args.runs)),
        "Pyomo, building and writing, short names": pyomo_building_and_writing(highs, theirs),
    }
    header("`dense`", "seconds", "times blendc's")
    for name, seconds in times.items():
        row(name, f"{seconds:.2f}", f"{seconds / own:.1f}")


def growth(args, folder):
    header("model", "nonzeros", "seconds", "MB")
    for name in ("paper-1", "large"):
        runs = [blendc(args, MODELS / f"{name}.blend", folder / "ours.mps") for _ in range(3 * args.runs)]
        seconds, megabytes, nonzeros = map(statistics.median, zip(*runs))
        row(name, f"{nonzeros:.0f}", f"{seconds:.3f}", f"{megabytes:.0f}")


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--blendc", default=ROOT / "target/release/blendc")
    options.add_argument("--runs", type=int, default=5, help="of which the median is shown")
    args = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        growth(args, Path(folder))
        print()
        against_others(args, Path(folder))


if __name__ == "__main__":
    main()
