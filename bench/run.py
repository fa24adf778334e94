#!/usr/bin/env python3
"""Measures NetRep beside the alternatives, in one run. docs/performance.md gives the method."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import build_plugins
import crawling
import lifting
import localizing
import repairs
import scaling
import validators
import waiting
from setting import CHECKOUT, Setting
from table import Table

SCHEMA = 1
PARTS: dict[str, Callable[[Setting], list[Table]]] = {
    "samples": repairs.measure,
    "ablation": localizing.measure,
    "candidates": validators.measure,
    "frontend": lifting.measure,
    "workers": scaling.measure_workers,
    "growth": scaling.measure_growth,
    "plugins": build_plugins.measure,
    "waiting": waiting.measure,
    "deadlines": waiting.measure_deadlines,
    "crawl": crawling.measure,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--quick", action="store_true", help="fewer bugs and smaller projects")
    parser.add_argument("--bug", action="append", default=[], help="only this sample; repeatable")
    parser.add_argument(
        "--project", action="append", default=[], type=Path, help="a failing build for `waiting`"
    )
    parser.add_argument("--netrep", type=Path, help="a binary to use instead of a release build")
    parser.add_argument(
        "--arg", action="append", default=[], help="an argument for each repair: --arg=--no-solver"
    )
    parser.add_argument("--json", type=Path, help="also write the tables to this file")
    arguments = parser.parse_args()
    for part in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {part!r}; choose from {', '.join(PARTS)}")
    return arguments


def build() -> Path:
    subprocess.run([CHECKOUT / "scripts/setup", "build"], check=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=CHECKOUT, check=True)
    return CHECKOUT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/netrep"


def machine(setting: Setting) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next(line.split(": ")[1] for line in lines if line.startswith("model name"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    java = subprocess.check_output([setting.java, "--version"], text=True).splitlines()[0]
    load = os.getloadavg()[0]
    return f"{setting.cores} cores of {model}, {memory:.0f} GiB, {java}, load {load:.1f}"


def main() -> int:
    arguments = parse_arguments()
    netrep = (arguments.netrep or build()).resolve()
    projects = [root.resolve() for root in arguments.project]
    tables: list[Table] = []
    failed = False
    with tempfile.TemporaryDirectory(prefix="netrep-bench-") as scratch:
        setting = Setting(
            netrep, Path(scratch), arguments.quick, arguments.bug, arguments.arg, projects
        )
        hardware = machine(setting)
        print(hardware)
        for part in arguments.parts or PARTS:
            try:
                for table in PARTS[part](setting):
                    tables.append(table)
                    print(f"\n{table.markdown()}", flush=True)
            except (RuntimeError, subprocess.CalledProcessError) as error:
                failed = True
                print(f"The part {part} failed: {error}", file=sys.stderr)
    if arguments.json:
        result = {"schema": SCHEMA, "machine": hardware, "tables": [asdict(t) for t in tables]}
        arguments.json.write_text(json.dumps(result, indent=1) + "\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
