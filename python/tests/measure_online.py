"""Measures `execute --online`, and prints the figures of docs/execution.md.

    measure_online.py PROGRAM [--seeds N] [--only WORD] [FOLDER ...]

Each folder holds a domain.pddl and a problem.pddl, and its runs are compared with the whole plan's.
Without folders, the large tasks of families.py are played against the simulator.
"""

import argparse
import os
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

import families
from simulator import play

LARGE = {
    "wumpus 40": lambda seed: families.wumpus(40, seed),
    "doors 31": lambda seed: families.doors(31, seed),
    "colorballs 15, 10 balls": lambda seed: families.colorballs(15, 10, seed),
} | {
    f"minesweeper 10, 12 mines, {style}": lambda seed, style=style: families.minesweeper(
        10, 12, style, seed
    )
    for style in families.MINESWEEPERS
}
LIMITS = ["--quiet", "--time-limit", "60s", "--memory-limit", "2g"]


def timed(function, *arguments, **options):
    """The function's result, and the processor time of the programs that it ran."""
    before = os.times()
    result = function(*arguments, **options)
    after = os.times()
    return result, sum(after[2:4]) - sum(before[2:4])


def large(program, name, seeds):
    steps, times, statuses = [], [], []
    for seed in seeds:
        task = LARGE[name](seed)
        with tempfile.TemporaryDirectory() as folder:
            command = [program, "execute", *task.write(Path(folder)), "--online", *LIMITS]
            run, seconds = timed(play, command, task.rules(), task.draw(random.Random(seed)))
        steps.append(len(run.steps))
        times.append(seconds)
        statuses.append(run.status)
    print(f"{name}: {statistics.mean(steps):.0f} steps, at most {max(times):.2f} s, {statuses}")


def compare(program, folder, seeds):
    task = [folder / "domain.pddl", folder / "problem.pddl", *LIMITS]

    def steps(seed, *options):
        command = [program, "execute", *task, "--simulate", "--seed", str(seed), *options]
        lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        return sum(line.startswith("(") for line in lines.splitlines())

    with tempfile.NamedTemporaryFile() as plan:
        subprocess.run([program, *task, "--format", "json", "--plan-file", plan.name], check=True)
        whole = [steps(seed, "--plan", plan.name) for seed in seeds]
    online, times = zip(*(timed(steps, seed, "--online") for seed in seeds))
    ratio = sum(online) / sum(whole)
    print(
        f"{folder}: {sum(online)} steps for {sum(whole)}, {ratio:.2f}, at most {max(times):.2f} s"
    )
    return ratio


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("program")
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", default="")
    arguments = parser.parse_intermixed_args()
    seeds = range(arguments.seeds)
    if ratios := [compare(arguments.program, folder, seeds) for folder in arguments.folders]:
        print(f"mean ratio {statistics.mean(ratios):.2f}, greatest {max(ratios):.2f}")
    else:
        for name in filter(lambda name: arguments.only in name, LARGE):
            large(arguments.program, name, seeds)


if __name__ == "__main__":
    main()
