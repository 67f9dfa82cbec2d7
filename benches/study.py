#!/usr/bin/env python3
"""Repeats the paper's study on the synthetic portfolios, and prints its tables in Markdown.

Each run takes up to --seconds: one on each whole portfolio, and 36 on subproblems of `paper-1`.
"""

import re
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import cases, header, parser, percent, row, solve

VARIANTS = [("squared", "linear"), ("linear", "linear"), ("squared", "log")]


def step(result, name):
    return next((step for step in result["steps"] if step["name"] == name), {})


def gap(value, objective):
    return None if value is None or objective is None else (value - objective) / abs(objective)


def interval(result, objective):
    """The paper's gap interval: the relaxation's incumbent and its dual bound, against a recipe."""
    piecewise = step(result, "piecewise")
    bound = piecewise.get("bound")
    return gap(piecewise.get("relaxation_incumbent") or bound, objective), gap(bound, objective)


def whole_portfolios(args, portfolios):
    header("model", "Algorithm 1", "Algorithm 2: gain of each round", "both, against best known", "after local search", "McCormick gap",
           "piecewise incumbent", "piecewise gap")
    for case in portfolios:
        result = solve(args.blendc, case.path, "--method", "paper", "--time-limit", args.seconds)
        first, objective = step(result, "algorithm 1"), result["objective"]
        rounds = [first] + [step for step in result["steps"] if step["name"].startswith("algorithm 2")]
        gains = [f"{percent(gap(after['objective'], before['objective']), 3)} in {after['seconds']:.1f} s"
                 for before, after in zip(rounds, rounds[1:])]
        found = f"{first['objective']:.3f} in {first['seconds']:.0f} s" if first.get("objective") else "none"
        row(case.name, found, ", ".join(gains), percent(case.gap(rounds[-1].get("objective")), signed=True),
            percent(case.gap(objective), signed=True),
            percent(gap(step(result, "mccormick").get("bound"), objective), 1),
            *[percent(end, 1) for end in interval(result, objective)])


def subproblem(text, kept):
    """One pool and two products of a synthetic portfolio, with their share of its budget and no limits on usage."""
    blocks = dict(re.findall(r"^product (brand_\d+) (\{.*?^\})", text, re.M | re.S))

    def spending(names):
        return sum(float(re.search(r"volume = (\S+)", blocks[name])[1]) * float(re.search(r"cost <= (\S+)", blocks[name])[1])
                   for name in names)

    pool = re.search(r"^pool [^{]*(\{.*?\})", text, re.M | re.S)
    routes = re.search(r"^product [^{]*,[^{]*\{\s*from one of.*?(pooled.*?\})", text, re.M | re.S)[1]
    budget = float(re.search(r"^require cost <= (\S+)", text, re.M)[1]) * spending(kept) / spending(blocks)
    terms = [term for term, name in re.findall(r"([\d.e-]+\*(brand_\d+)\.\w+)", text) if name in kept]
    return "\n".join([
        re.sub(r"; usage <= [\d.]+", "", text[:pool.start()]),
        f"pool base {pool[1]}",
        f"product {', '.join(kept)} {{\nfrom base\n{routes}",
        *[f"product {name} {blocks[name]}" for name in kept],
        f"require cost <= {budget}",
        "maximize " + " + ".join(terms),
    ])


def subproblems(args, portfolio):
    def measure(other):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "pair.blend"
            path.write_text(subproblem(portfolio.path.read_text(), ["brand_1", f"brand_{other}"]))
            common = ["--time-limit", args.subproblem_seconds or args.seconds, "--threads", 1]
            auto = solve(args.blendc, path, *common)
            if auto["objective"] is None:
                return [None] * 6
            runs = [solve(args.blendc, path, "--method", "paper", "--split", split, "--encoding", encoding, *common)
                    for split, encoding in VARIANTS]
        intervals = [interval(run, auto["objective"]) for run in runs]
        mccormick = gap(step(runs[0], "mccormick").get("bound"), auto["objective"])
        return [mccormick, *intervals[0], intervals[1][1], intervals[2][1], auto["gap"]]

    header("products", "McCormick gap", "piecewise incumbent", "gap, split x", "gap, split y", "gap, split x, log encoding",
           "gap of `--method auto`")
    table = []
    with ThreadPoolExecutor(args.jobs) as pool:
        for other, gaps in zip(range(2, 11), pool.map(measure, range(2, 11))):
            table.append(gaps)
            row(f"(1, {other})", *map(percent, gaps))
    known = [[value for value in column if value is not None] for column in zip(*table)]
    row("mean", *[percent(statistics.mean(column) if column else None) for column in known])


def main():
    options = parser(__doc__)
    options.add_argument("--seconds", type=float, default=120, help="the time limit of each run")
    options.add_argument("--subproblem-seconds", type=float, help="another limit for the subproblems")
    options.add_argument("--jobs", type=int, default=2, help="subproblems to run at once, each on one thread")
    options.add_argument("--part", choices=["portfolios", "subproblems"], help="run only one of the two tables")
    options.set_defaults(only="paper-|pair-")
    args = options.parse_args()
    portfolios = cases(args)
    if args.part != "subproblems":
        whole_portfolios(args, portfolios)
        print()
    if args.part != "portfolios":
        subproblems(args, next(case for case in portfolios if case.name.startswith("paper-")))


if __name__ == "__main__":
    main()
