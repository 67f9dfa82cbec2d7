"""Measures the gap that an outside solver gets from blendc's files, with and without `--tighten`.

For each shape and seed of generate.py it prints the gap of the LP of stage `tight` and HiGHS's time on it. With
`--scip` it also prints SCIP's gap on stage `exact`. Each gap is from the solver's bound to the best known recipe.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

GENERATE = Path(__file__).with_name("generate.py")

# Takes a file and a time limit. Gives a bound on the file's objective, if there is one.
Solver = Callable[[Path, float], float | None]


def output_of(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(done.args)} failed with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def highs_lp_bound(file: Path, seconds: float) -> float | None:
    """The optimum of the file's LP, with HiGHS's default options."""
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", True)
    highs.setOptionValue("time_limit", seconds)
    highs.readModel(str(file))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return float(highs.getInfo().objective_function_value)


def scip_bound(file: Path, seconds: float) -> float | None:
    """SCIP's dual bound when its time is up."""
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(file))
    scip.setParam("limits/time", seconds)
    scip.optimize()
    bound = float(scip.getDualbound())
    return None if scip.isInfinity(abs(bound)) else bound


def best_objective(args: argparse.Namespace, model: Path) -> float:
    """Of the recipe in `--recipes`, if it is there; else that of a `solve`, whose recipe is then kept there."""
    recipe: Path = (args.recipes or model.parent) / f"{model.stem}.json"
    if not recipe.exists():
        recipe.parent.mkdir(parents=True, exist_ok=True)
        recipe.write_text(output_of(args.blendc, "solve", model, "--json", "--time-limit", args.solve))
    return float(json.loads(output_of(args.blendc, "verify", model, recipe, "--json"))["objective"])


def measure(args: argparse.Namespace, model: Path, best: float, stage: str, tighten: float) -> str:
    """The columns of one line: the time to compile, the solver's gap, and its time."""
    solver: Solver = highs_lp_bound if stage == "tight" else scip_bound
    file = model.with_suffix(".mps" if stage == "tight" else ".nl")
    started = time.monotonic()
    options = ["--tighten", str(tighten)] if tighten else []
    output_of(args.blendc, "compile", model, "--stage", stage, "-o", file, *options)
    compiled = time.monotonic()
    bound = solver(file, args.highs_limit if stage == "tight" else args.scip)
    solved = time.monotonic()
    side = json.loads(Path(f"{file}.side.json").read_text())
    gap = "none" if bound is None else f"{abs(side['sign'] * bound - best) / abs(best):.2%}"
    return f"{compiled - started:8.1f} {gap:>8} {solved - compiled:8.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="+", help="shapes of generate.py")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--blendc", type=Path, default=Path("target/release/blendc"), help="the program")
    parser.add_argument("--tighten", type=float, nargs="+", default=[0, 60], help="seconds; 0 for the default file")
    parser.add_argument("--solve", type=float, default=60, help="seconds of `solve` for the best recipe")
    parser.add_argument("--recipes", type=Path, help="a folder of recipes SHAPE-SEED.json, which save the `solve`")
    parser.add_argument("--highs-limit", type=float, default=120, help="seconds")
    parser.add_argument("--scip", type=float, nargs="?", const=120, help="also give SCIP `exact` for so many seconds")
    args = parser.parse_args()
    print(f"{'model':16} {'stage':6} {'tighten':>7} {'compile':>8} {'gap':>8} {'solver':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for shape in args.shapes:
            for seed in args.seeds:
                model = Path(folder) / f"{shape}-{seed}.blend"
                output_of(sys.executable, GENERATE, shape, "--seed", seed, "-o", model)
                best = best_objective(args, model)
                for stage in ["tight", "exact"] if args.scip else ["tight"]:
                    for tighten in args.tighten:
                        figures = measure(args, model, best, stage, tighten)
                        print(f"{model.stem:16} {stage:6} {tighten:7g} {figures}", flush=True)


if __name__ == "__main__":
    main()
