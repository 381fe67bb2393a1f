#!/usr/bin/python3
"""Runs the default method on problems with known ln Z, and writes the tables of docs/benchmarks.md.

    tables.py PATH/TO/evidence WORK [TABLE ...] [--published FOLDER]

WORK keeps the generated problems and every run, so a second call repeats only the tables that it names. FOLDER holds
the models on published data, in applied, python and real; without it their tables are left as they are. A problem
whose first run does not finish is not run again.
"""

import argparse
import csv
import json
import math
import re
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from score import estimate, is_covered, is_misleading, lean_of

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs" / "benchmarks.md"
FIRST = 6001  # the first seed and problem number; raise it once these have guided a change
COUNT = 8  # problems of each generated family


@dataclass(frozen=True)
class Table:
    title: str
    source: str  # a folder of published models, a generator, or "." for this folder
    seeds: int
    cpu_limit: int
    kind: str | None = None
    problems: tuple[str, ...] = ()
    tolerance: str | None = None


SIMPLE = ("threshold", "season", "conflict", "outliers", "gompertz", "delay")
TABLES = {
    "reference": Table("Reference problems", ".", 5, 60),
    "generated": Table("Generated problems", "families.py", 1, 60),
    "latent": Table("Generated, with latent values", "latent.py", 1, 20, problems=SIMPLE),
    "symmetric": Table(
        "Generated, with indicators or symmetries", "latent.py", 1, 40, problems=("slab", "factor", "source", "classes")
    ),
    "everyday": Table("Everyday analyses", "applied", 3, 20, "latent"),
    "search": Table("Signs, indicators, constraints and spikes", "applied", 3, 40, "search"),
    "smooth": Table("Published smooth models", "real", 3, 60, "smooth"),
    "hierarchy": Table("Published hierarchies, to 0.005", "real", 3, 10, "hierarchy", tolerance="0.005"),
    "large": Table("Published large models", "real", 2, 90, "large"),
    "modes": Table("Published models with many modes", "real", 2, 180, "modes"),
    "python": Table("Python likelihoods", "python", 5, 150),
}


def answers_of(table: Table, folder: Path) -> dict[str, list[dict]]:
    """The answers under the name of their row, which for a generated problem is its family."""
    is_generated = table.source.endswith(".py")
    if is_generated and not folder.exists():
        arguments = [str(folder), *table.problems, "--count", str(COUNT), "--first", str(FIRST)]
        subprocess.run([HERE / table.source, *arguments], check=True)
    rows: dict[str, list[dict]] = {}
    with open(folder / "answers.csv") as file:
        for answer in csv.DictReader(file):
            if table.kind in (None, answer.get("kind")):
                name = answer["problem"]
                rows.setdefault(name.rpartition("-")[0] if is_generated else name, []).append(answer)
    return rows


def measure(table: Table, tool: str, folder: Path) -> dict[str, list[dict]]:
    options = argparse.Namespace(**vars(table), tool=tool, folder=folder, method="auto", threads="1", each=True)
    options.effort = options.max_evaluations = None
    kept = ("verdict", "miss", "error", "evaluations", "seconds")
    rows: dict[str, list[dict]] = {}
    for name, answers in answers_of(table, folder).items():
        for answer in answers:
            for seed in range(FIRST, FIRST + table.seeds):
                run = estimate(answer, seed, options)
                rows.setdefault(name, []).append({key: run[key] for key in kept if key in run})
                if run["verdict"] == "failed" and seed == FIRST:
                    break
    return rows


def counts(runs: list[dict]) -> list[int]:
    trusted = [run for run in runs if "miss" in run]
    return [len(runs), len(trusted), sum(map(is_covered, trusted)), sum(map(is_misleading, trusted))]


def line(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |\n"


def costs(rows: dict[str, list[dict]]) -> str:
    """A row names its count of reliable runs only if some were not."""
    text = line("Problem", "Rms miss", "Calls", "CPU s") + "|---|--:|--:|--:|\n"
    for name, runs in rows.items():
        cells = ["", "", ""]
        if trusted := [run for run in runs if "miss" in run]:
            calls = statistics.median(run["evaluations"] for run in trusted)
            cells = [
                f"{math.sqrt(statistics.mean(run['miss'] ** 2 for run in trusted)):.3f}",
                f"{float(f'{calls:.2g}'):,.0f}",
                f"{statistics.median(run['seconds'] for run in trusted):.1f}",
            ]
        text += line(name if len(trusted) == len(runs) else f"{name} ({len(trusted)} of {len(runs)} runs)", *cells)
    return text


def coverage(results: dict[str, dict[str, list[dict]]]) -> str:
    groups = {TABLES[name].title: [run for runs in rows.values() for run in runs] for name, rows in results.items()}
    groups["**All**"] = [run for runs in groups.values() for run in runs]
    text = line("Problems", "Runs", "Reliable", "Within 2 se", "Misleading", "Lean") + "|---|--:|--:|--:|--:|--:|\n"
    for title, runs in groups.items():
        lean, chance = lean_of(runs)
        text += line(title, *counts(runs), f"{lean:+.2f} ± {chance:.2f}".replace("-0.00", "0.00").replace("-", "−"))
    return text


def write(name: str, table: str) -> None:
    marked = rf"(<!-- {name} -->\n\n)(\|.*\n)*"
    PAGE.write_text(re.sub(marked, lambda found: found[1] + table, PAGE.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tool")
    parser.add_argument("work", type=Path)
    parser.add_argument("tables", nargs="*", help=", ".join(TABLES))
    parser.add_argument("--published", type=Path)
    options = parser.parse_intermixed_args()
    options.work.mkdir(parents=True, exist_ok=True)
    results = {}
    for name, table in TABLES.items():
        saved = options.work / f"{name}.json"
        folder = (
            HERE
            if table.source == "."
            else options.work / name
            if table.source.endswith(".py")
            else options.published and options.published / table.source
        )
        if folder and (name in options.tables or not (options.tables or saved.exists())):
            saved.write_text(json.dumps(measure(table, options.tool, folder)))
        if saved.exists():
            results[name] = json.loads(saved.read_text())
            write(name, costs(results[name]))
    if len(results) == len(TABLES):
        write("coverage", coverage(results))


if __name__ == "__main__":
    main()
