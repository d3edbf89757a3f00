"""Run every benchmark in a process of its own, then sum up the figures beside their targets.

A missed target does not fail the command. A benchmark that breaks, or finds unequal results, does.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _instruction_sets import WIDEST, describe, held_to
from _timing import ROWS

WITHOUT_TARGETS = ["kernels", "optimisation", "ocean_files", "ensemble"]
KERNELS = ["transport", "second_order", "capelin_transport", "feeding", "individuals"]
WITH_TARGETS = [*KERNELS, "overhead", "scaling", "commands"]
SCRIPTS = [*WITH_TARGETS, *WITHOUT_TARGETS, "whole_run"]  # the longest is last


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=SCRIPTS, help="benchmarks; all by default")
    parser.add_argument("--years", default="24", help="for whole_run")
    parser.add_argument("--isa", choices=WIDEST, help="hold every entrant to this instruction set")
    options, failed = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        (rows := Path(folder, "rows")).touch()
        environment = held_to(options.isa, Path(folder, "build")) if options.isa else os.environ
        print(machine := describe(environment))
        for name in options.names:
            print(f"\n== {name}", flush=True)
            command = [sys.executable, "-u", Path(__file__).with_name(f"{name}.py")]
            command += ["--years", options.years] if name == "whole_run" else []
            began = time.perf_counter()
            if subprocess.run(command, env=environment | {ROWS: str(rows)}).returncode:
                failed.append(name)
            print(f"({time.perf_counter() - began:.0f} s)")
        table = [json.loads(line) for line in rows.read_text().splitlines()]
    table.insert(0, ["Work", "Figure", "Target", "Result", "From"])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    print(f"\n{machine}\n")
    for row in table:  # as Markdown, for docs/reference/performance.md
        print("|", " | ".join(map(str.ljust, row, widths)), "|")
    if failed:
        raise SystemExit(f"Failed: {', '.join(failed)}. The messages are above.")


if __name__ == "__main__":
    main()
