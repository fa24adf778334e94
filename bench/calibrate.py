#!/usr/bin/env python3
"""Fits the `trust.*` weights to judged first patches. docs/confidence.md gives the method.

Each line of the input is a first patch as NETREP_EVIDENCE records it, with two more fields:
`project`, and `right`, which is true or false.
"""

import argparse
import json
import math
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "src/costs/weights.toml"
BASE = "trust.base"
FITTED = ["edit", "place", "doubt", "guess", "fixes", "rivals_here", "rivals_elsewhere"]
CROWD = ["crowd_here", "crowd_elsewhere", "deletion_passes"]
FITTED += [*CROWD, "kept", "further", "reached"]
# What speaks against a patch may come to count for nothing, but never for it.
AGAINST = {"edit", "place", "doubt", "guess", "rivals_here", "rivals_elsewhere", *CROWD}
# How far a weight is expected to lie from 0 before the data is seen.
SPREAD = 0.7
ROUNDS = 300

Weights = dict[str, float]


@dataclass(frozen=True)
class Judged:
    project: str
    right: bool
    signs: Weights

    def confidence(self, weights: Weights) -> float:
        logit = sum(weight * self.signs.get(name, 0.0) for name, weight in weights.items())
        return 1 / (1 + math.exp(-logit))


def read(file: Path) -> list[Judged]:
    rows = [json.loads(line) for line in file.read_text().splitlines()]
    # A patch of several steps gets the product of its steps' confidences.
    rows = [row for row in rows if row["steps"] == "one"]
    return [Judged(row["project"], row["right"], {**row["signs"], BASE: 1.0}) for row in rows]


def fit(patches: list[Judged]) -> Weights:
    """Logistic regression with a normal prior, by Newton steps in one weight at a time."""
    weights = {BASE: 0.0} | {f"trust.{name}": 0.0 for name in FITTED}
    for _ in range(ROUNDS):
        for name, weight in weights.items():
            curve = 1 / (3.0 if name == BASE else SPREAD) ** 2
            slope = weight * curve
            for patch in patches:
                chance, value = patch.confidence(weights), patch.signs.get(name, 0.0)
                slope += (chance - patch.right) * value
                curve += chance * (1 - chance) * value * value
            limit = min if name.removeprefix("trust.") in AGAINST else max
            step = weight - slope / curve
            weights[name] = step if name == BASE else limit(step, 0.0)
    return weights


def held_out(patches: list[Judged]) -> list[tuple[float, Judged]]:
    """Each patch with its confidence under weights that were fitted without its project."""
    scored = []
    for project in sorted({patch.project for patch in patches}):
        weights = fit([patch for patch in patches if patch.project != project])
        scored += [(p.confidence(weights), p) for p in patches if p.project == project]
    return scored


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patches", type=Path, help="one JSON object a line")
    patches = read(parser.parse_args().patches)
    if len({patch.project for patch in patches}) < 2:
        parser.error("the patches must come from at least two projects")
    for name, weight in fit(patches).items():
        print(f"{name} = {weight:.2f}")
    least = tomllib.loads(TABLE.read_text())["trust"]["recommended"]
    scored = held_out(patches)
    recommended = [patch.right for chance, patch in scored if chance >= least]
    right = sum(patch.right for patch in patches)
    print(f"Held out by project: {sum(recommended)} of {len(recommended)} recommended are right,")
    print(f"of {right} right among {len(patches)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
