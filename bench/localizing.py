"""The solver's verdicts on the sample bugs, with and without modularity and abstraction."""

import difflib
import json
from collections import Counter
from typing import Any

import subjects
from processes import run
from setting import Setting
from subjects import MAIN, SAMPLES, Subject
from table import Cell, Table

VARIANTS = {
    "Default": [],
    "`--no-abstraction`": ["--no-abstraction"],
    "`--no-modular`": ["--no-modular"],
    "Both": ["--no-modular", "--no-abstraction"],
    "`--no-solver`": ["--no-solver"],
}
VERDICTS = ["feasible", "refuted", "unknown"]
TOP = 5


def faulty_lines(subject: Subject) -> set[tuple[str, int]]:
    """The lines that differ from the correct library beyond indentation. Missing code has none."""
    lines: set[tuple[str, int]] = set()
    for file in (subject.root / MAIN).rglob("*.java"):
        name = file.relative_to(subject.root)
        paths = (file, SAMPLES / "net" / name)
        texts = [[line.strip() for line in path.read_text().splitlines()] for path in paths]
        matcher = difflib.SequenceMatcher(None, texts[0], texts[1], autojunk=False)
        for kind, start, end, _, _ in matcher.get_opcodes():
            if kind != "equal":
                lines.update((str(name), line + 1) for line in range(start, end))
    return lines


def localize(setting: Setting, subject: Subject, options: list[str]) -> dict[str, Any]:
    command = [str(setting.netrep), "localize", "--format=json", "--quiet", *options]
    answer: dict[str, Any] = json.loads(run(command, subject.root).output)
    return answer


def row(setting: Setting, bugs: list[Subject], options: list[str]) -> list[Cell]:
    counts: Counter[str] = Counter()
    seconds = 0.0
    for subject in bugs:
        answer, lines = localize(setting, subject, options), faulty_lines(subject)
        counts.update(suspect["verdict"] for suspect in answer["suspects"])
        seconds += answer["stats"]["seconds"]["localize"]
        true = [
            (rank, suspect["verdict"])
            for rank, suspect in enumerate(answer["suspects"])
            if any(
                (suspect["file"], n) in lines
                for n in range(suspect["line"], suspect["end_line"] + 1)
            )
        ]
        if len(true) == 1:
            counts.update(["single", f"true {true[0][1]}"])
            counts["top"] += true[0][0] < TOP
    keys = [*VERDICTS, "single", "true feasible", "true refuted", "top"]
    return [*(counts[key] for key in keys), seconds]


def measure(setting: Setting) -> list[Table]:
    bugs = subjects.samples(setting, 8 if setting.quick else None)
    columns = ["Solver", *(verdict.capitalize() for verdict in VERDICTS)]
    columns += ["Bugs in one statement", "It is feasible", "It is refuted", f"In the top {TOP}"]
    table = Table(f"Localization of {len(bugs)} bugs", [*columns, "Seconds"])
    table.rows = [[name, *row(setting, bugs, options)] for name, options in VARIANTS.items()]
    return [table]
