"""Whole repairs, beside the floor: one cold javac of the project and one run of its tests."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import subjects
from processes import TIMED_OUT, run
from setting import Setting, classpath, on_cores
from subjects import Subject
from table import Table, ratio

PHASES = ["compile", "baseline", "localize", "search", "validate"]
FLOOR_LIMIT_SECONDS = 120


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Repair(Cost):
    answer: dict[str, Any]

    def phase(self, name: str) -> float | None:
        seconds: float | None = self.answer["stats"]["seconds"].get(name)
        return seconds

    def candidates_per_second(self) -> float | None:
        return ratio(self.answer["stats"]["candidates"], self.phase("search"))


def repair(
    setting: Setting,
    subject: Subject,
    *options: str,
    log: Path | None = None,
    cores: int | None = None,
) -> Repair:
    """A repair from the sources, with nothing kept from an earlier one."""
    command = on_cores(cores) if cores else []
    command += [str(setting.netrep), "repair", "--format=json", "--quiet", *options]
    command += [f"--work-dir={setting.folder('work')}", *setting.repair_arguments]
    environment = {"NETREP_CANDIDATES": str(log)} if log else None
    done = run(command, subject.root, expect=(0, 1), environment=environment)
    return Repair(done.seconds, done.megabytes, json.loads(done.output))


def search_limit(setting: Setting) -> str:
    return f"--timeout={15 if setting.quick else 60}"


def compile_all(setting: Setting, subject: Subject) -> tuple[Path, Cost]:
    classes = setting.folder("classes")
    listing = classes.with_suffix(".txt")
    listing.write_text(
        "\n".join(f'"{file}"' for file in sorted(subject.root.glob("src/**/*.java")))
    )
    options = ["-g", "-encoding", "UTF-8", "-cp", classpath(*subject.libraries())]
    done = run([setting.javac, *options, "-d", classes, f"@{listing}"], subject.root)
    return classes, Cost(done.seconds, done.megabytes)


def floor(setting: Setting, subject: Subject) -> Cost | None:
    """None when the fault makes a test run for ever."""
    classes, compiling = compile_all(setting, subject)
    command = [setting.java, "-ea", "-cp", classpath(classes, *subject.libraries())]
    command += ["org.junit.runner.JUnitCore", *subject.test_classes()]
    tests = run(command, subject.root, expect=(1, TIMED_OUT), timeout=FLOOR_LIMIT_SECONDS)
    if tests.status == TIMED_OUT:
        return None
    if "FAILURES!!!" not in tests.output:
        raise RuntimeError(f"the tests of {subject.name} did not run:\n{tests.output}")
    return Cost(compiling.seconds + tests.seconds, max(compiling.megabytes, tests.megabytes))


def measure(setting: Setting) -> list[Table]:
    columns = [
        "Bug",
        "Status",
        "Seconds",
        "Floor",
        "Times the floor",
        *PHASES,
        "Candidates/s",
        "MB",
    ]
    table = Table("Time to the first validated patch", columns)
    for subject in subjects.samples(setting, 8 if setting.quick else None):
        least = floor(setting, subject)
        least_seconds = least.seconds if least else None
        done = repair(setting, subject, search_limit(setting))
        table.rows.append(
            [
                subject.name,
                done.answer["status"],
                done.seconds,
                least_seconds,
                ratio(done.seconds, least_seconds),
                *map(done.phase, PHASES),
                done.candidates_per_second(),
                done.megabytes,
            ]
        )
    total = sum(float(row[2] or 0) for row in table.rows)
    repaired = [row for row in table.rows if row[1] == "repaired"]
    table.add_medians(f"Median of the {len(repaired)} repaired of {len(table.rows)}", repaired)
    table.note = f"All repairs together took {total:.0f} s."
    return [table]
