"""How long a user waits after a build has failed, beside what the build tool itself takes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from processes import run
from setting import Setting
from slow_builds import slow_build
from table import Cell, Table, ratio

DEADLINE_STEPS = 8


@dataclass(frozen=True)
class Timeline:
    """The progress events of one repair."""

    events: list[dict[str, Any]]
    seconds: float

    def first(self, name: str) -> float | None:
        return next((it["seconds"] for it in self.events if it["event"] == name), None)

    def phase_at(self, seconds: float) -> str:
        begun = [it for it in self.events if it["event"] == "phase" and it["seconds"] <= seconds]
        return begun[-1]["phase"] if begun else "none"

    def failing_class(self) -> str:
        for event in self.events:
            if event["event"] == "failing-tests" and event["tests"]:
                return str(event["tests"][0]["name"]).partition("#")[0]
        raise RuntimeError("no test of the build fails")


def repair(setting: Setting, root: Path, work: Path, *options: str) -> Timeline:
    command = [str(setting.netrep), "repair", "--progress=json", "--no-history", *options]
    command += [f"--work-dir={work}", *setting.repair_arguments]
    done = run(command, root, expect=(0, 1, 2) if options else (0, 1))
    # An error that ends the run is plain text.
    lines = [line for line in done.errors.splitlines() if line.startswith("{")]
    return Timeline([json.loads(line) for line in lines], done.seconds)


def build(root: Path, only: str | None = None, *, is_online: bool = False) -> float:
    """The seconds of a run of the tests, which must fail."""
    if (root / "pom.xml").exists():
        command = ["mvn", "--batch-mode", "test", *([f"-Dtest={only}"] if only else [])]
    else:
        command = ["gradle", "--no-daemon", "test", *(["--tests", only] if only else [])]
    return run([*command, *([] if is_online else ["--offline"])], root, expect=(1,)).seconds


def measure(setting: Setting) -> list[Table]:
    generated = (
        slow_build(setting, tool, is_central=is_central)
        for tool in ("Maven", "Gradle")
        for is_central in (False, True)
    )
    builds = [(root.name, root) for root in setting.projects]
    builds = builds or [(subject.name, subject.root) for subject in generated]
    seconds = ["One class", "All tests", "Provisional", "Provisional again", "Validated"]
    ratios = ["Provisional / one class", "Again / one class", "Validated / all tests"]
    table = Table("After a failed build", ["Build", *seconds, *ratios])
    table.note = "The first two columns are the build tool's seconds, and the next three NetRep's."
    for name, root in builds:
        build(root, is_online=True)
        failing = repair(setting, root, setting.folder("work")).failing_class()
        one, whole, work = build(root, failing), build(root), setting.folder("work")
        first, second = repair(setting, root, work), repair(setting, root, work)
        shown, again = first.first("provisional"), second.first("provisional")
        validated = first.seconds if first.first("confirmed") else None
        shares = [ratio(shown, one), ratio(again, one), ratio(validated, whole)]
        table.rows.append([name, one, whole, shown, again, validated, *shares])
    table.add_medians("Median", table.rows.copy())
    return [table]


def measure_deadlines(setting: Setting) -> list[Table]:
    """The deadlines are spread over the time before the validation, and one lies within it."""
    root = slow_build(setting, "Maven", is_central=True).root
    build(root, is_online=True)
    free = repair(setting, root, setting.folder("work"))
    last = max(it["seconds"] for it in free.events if it["event"] == "phase")
    deadlines = {max(1, round(last * step / DEADLINE_STEPS)) for step in range(DEADLINE_STEPS + 2)}
    table = Table("Deadlines", ["Deadline", "Last phase", "Seconds", "Seconds late"])
    for deadline in sorted(deadlines | {round((last + free.seconds) / 2)}):
        done = repair(setting, root, setting.folder("work"), f"--deadline={deadline}")
        row: list[Cell] = [deadline, done.phase_at(deadline), done.seconds]
        table.rows.append([*row, done.seconds - deadline])
    return [table]
