"""What the benchmarks share."""

import argparse
import csv
import json
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Case:
    name: str
    path: Path
    sign: int  # +1 if larger is better
    best: float | None
    mccormick: float | None

    def gap(self, bound):
        """How far a value lies beyond the best known objective, as a share of it."""
        if bound is None or self.best is None:
            return None
        return self.sign * (bound - self.best) / abs(self.best)


def parser(description):
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--blendc", default=ROOT / "target/release/blendc")
    result.add_argument("--expected", type=Path, default=ROOT / "benches/models/expected.csv",
                        help="a table of models (paths relative to it) and their best known objectives")
    result.add_argument("--only", default="", metavar="REGEX", help="take only the models whose path matches")
    return result


def cases(args):
    def number(text):
        return float(text) if text else None

    with open(args.expected, newline="") as table:
        rows = [row for row in csv.DictReader(table) if re.search(args.only, row["model"])]
    return [
        Case(Path(row["model"]).stem, args.expected.parent / row["model"],
             1 if row["sense"] == "maximize" else -1, number(row["best"]), number(row["mccormick"]))
        for row in rows if row["model"].endswith(".blend")
    ]


@dataclass
class Run:
    output: str
    log: str
    wall: float
    megabytes: float


def measured(*words):
    """Runs a command of blendc, and takes its wall time and its peak memory."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        started = time.monotonic()
        command = [str(word) for word in words]
        process = subprocess.Popen(command, stdout=output, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        output.seek(0)
        log.seek(0)
        if os.waitstatus_to_exitcode(status) not in (0, 3, 4):
            raise SystemExit(f"{' '.join(command)} failed:\n{log.read()[-2000:]}")
        return Run(output.read(), log.read(), wall, usage.ru_maxrss / 1024)


def solve(blendc, model, *options):
    """The result of `blendc solve`, with the process's wall time and peak memory added."""
    run = measured(blendc, "solve", model, "--json", *options)
    return json.loads(run.output) | {"wall": run.wall, "megabytes": run.megabytes}


def compile_stage(blendc, model, stage, path):
    subprocess.run([blendc, "compile", model, "--stage", stage, "-o", path], check=True, capture_output=True)


def percent(share, digits=2, signed=False):
    if share is None:
        return "–"
    return f"{round(100 * share, digits) + 0.0:{'+' if signed else ''}.{digits}f}%"


def header(*titles):
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
