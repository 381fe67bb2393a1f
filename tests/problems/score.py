#!/usr/bin/env python3
"""Grades the `evidence` tool on model scripts whose ln Z is known.

    score.py PATH/TO/evidence [PROBLEM ...] [--folder FOLDER] [--seeds 20] [--first-seed 1] [--method auto]

A run is "misleading" when it is called reliable yet misses by more than 4 standard errors + 0.01. Where answers.csv has
an uncertainty for the answer, that is added to the run's error in quadrature. A run with no result in time has failed.
Words after a problem's first are its script's arguments. Each problem has seeds of its own, since runs with one seed
miss alike. The lean is the mean of miss / error, which an unbiased estimate leaves near 0.
Exits 1 if a run misleads, or if by more than chance allows (2.5 standard deviations) under 95 % of the runs are
reliable, under 95 % of those lie within 2 standard errors, or the lean is beyond 0.1.
"""

import argparse
import csv
import json
import math
import resource
import statistics
import subprocess
import sys
import zlib
from functools import partial
from pathlib import Path


def cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def estimate(answer: dict, seed: int, options: argparse.Namespace) -> dict:
    script, *arguments = answer["problem"].split()
    seed += 100_000 * (zlib.crc32(answer["problem"].encode()) % 10_000)
    command = [
        options.tool,
        "run",
        str(options.folder / f"{script}.csx"),
        "--json",
        "--seed",
        str(seed),
        "--method",
        options.method,
    ]
    for flag in ("tolerance", "threads", "effort", "max-evaluations"):
        if value := getattr(options, flag.replace("-", "_")):
            command += [f"--{flag}", value]
    command += ["--", *arguments] if arguments else []
    cap = partial(resource.setrlimit, resource.RLIMIT_CPU, (options.cpu_limit, options.cpu_limit))
    before = cpu_seconds()
    try:
        result = json.loads(
            subprocess.run(
                command, capture_output=True, text=True, timeout=10 * options.cpu_limit, preexec_fn=cap
            ).stdout
        )
    except (ValueError, subprocess.TimeoutExpired):
        result = {"verdict": "failed", "evaluations": 0}
    result["seconds"] = cpu_seconds() - before
    if result["verdict"] == "reliable":
        result["miss"] = result["logEvidence"] - float(answer["log_evidence"])
        result["error"] = math.hypot(result["standardError"], float(answer.get("uncertainty") or 0))
    if options.each:
        found = (
            f"miss {result['miss']:+.4f} ± {result['error']:.4f}"
            if "miss" in result
            else [f["code"] for f in result.get("findings", [])]
        )
        cost = f"{result['evaluations']} calls, {result['seconds']:.1f} s"
        print(f"  {answer['problem']} seed {seed}: {result['verdict']}, {found}, {cost}", flush=True)
    return result


def is_covered(run: dict) -> bool:
    return abs(run["miss"]) <= 2 * run["error"] + 1e-4  # 1e-4: the answers' own accuracy


def is_misleading(run: dict) -> bool:
    return abs(run["miss"]) > 4 * run["error"] + 0.01


def lean_of(runs: list[dict]) -> tuple[float, float]:
    """The mean of miss / error, and its standard error."""
    leans = [max(-4, min(4, run["miss"] / max(run["error"], 1e-4))) for run in runs if "miss" in run]
    return (statistics.mean(leans), len(leans) ** -0.5) if leans else (0, 1)


def falls_short(count: int, total: int) -> bool:
    return count < 0.95 * total - 2.5 * math.sqrt(0.95 * 0.05 * total)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tool")
    parser.add_argument("problems", nargs="*", help="names, or with --families the families' names")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--tolerance")
    parser.add_argument("--threads")
    parser.add_argument("--effort")
    parser.add_argument("--max-evaluations")
    parser.add_argument("--cpu-limit", type=int, default=600, help="CPU seconds for one run")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent)
    parser.add_argument("--families", action="store_true", help="one row for each family of families.py")
    parser.add_argument("--kind", help="only the problems with this in the kind column of answers.csv")
    parser.add_argument("--each", action="store_true", help="also print every run")
    options = parser.parse_intermixed_args()
    rows: dict[str, list[dict]] = {}
    with open(options.folder / "answers.csv") as file:
        for answer in csv.DictReader(file):
            if options.kind in (None, answer.get("kind")):
                rows.setdefault(
                    answer["problem"].rpartition("-")[0] if options.families else answer["problem"], []
                ).append(answer)

    seeds = range(options.first_seed, options.first_seed + options.seeds)
    total = reliable = covered = misleading = 0
    every: list[dict] = []
    print(f"{'problem':22} reliable  in 2 se  misleading  rms error  evaluations    CPU s")
    for name in options.problems or rows:
        runs = [estimate(answer, seed, options) for answer in rows[name] for seed in seeds]
        trusted = [r for r in runs if "miss" in r]
        inside, wrong = sum(map(is_covered, trusted)), sum(map(is_misleading, trusted))
        rms = math.sqrt(statistics.mean(r["miss"] ** 2 for r in trusted)) if trusted else math.nan
        evaluations = statistics.median(r["evaluations"] for r in runs)
        seconds = statistics.median(r["seconds"] for r in runs)
        print(
            f"{name:22} {len(trusted):8} {inside:8} {wrong:11} {rms:10.4f} {evaluations:12.0f} {seconds:8.2f}",
            flush=True,
        )
        total += len(runs)
        reliable += len(trusted)
        covered += inside
        misleading += wrong
        every += runs

    lean, chance = lean_of(every)
    print(
        f"{reliable} of {total} reliable, {covered} of those within 2 se, {misleading} misleading, "
        f"lean {lean:+.2f} ± {chance:.2f}"
    )
    return int(
        misleading > 0
        or falls_short(reliable, total)
        or falls_short(covered, reliable)
        or abs(lean) > 0.1 + 2.5 * chance
    )


if __name__ == "__main__":
    sys.exit(main())
