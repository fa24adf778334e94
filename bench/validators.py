"""Candidates decided per second, beside other ways of testing variants of a program."""

import json
import re
import time
from pathlib import Path

import subjects
from processes import TIMED_OUT, run
from repairs import compile_all, repair, search_limit
from setting import Setting, classpath, jars
from subjects import Subject
from table import Cell, Table, ratio

PIT = "org.pitest:pitest-command-line:1.22.1"
# A variant that has not ended by then counts as refuted.
FRESH_LIMIT_SECONDS = 3
PIT_LIMIT_MILLIS = 500


def variants(setting: Setting, subject: Subject, log: Path, wanted: int) -> list[Path]:
    """Source files for an evenly spaced sample of the candidates, in the order of the search."""
    lines = log.read_text().splitlines() if log.exists() else []
    files = []
    for index in subjects.spaced(len(lines), wanted):
        candidate = json.loads(lines[index])
        original = subject.root / candidate["file"]
        text = original.read_bytes()
        for edit in sorted(candidate["edits"], key=lambda edit: -edit["start"]):
            text = text[: edit["start"]] + edit["text"].encode() + text[edit["end"] :]
        files.append(setting.folder("variant") / original.name)
        files[-1].write_bytes(text)
    return files


def fresh_rate(
    setting: Setting, subject: Subject, classes: Path, files: list[Path], tests: list[str]
) -> float | None:
    """Generate and validate: a new javac and a new JVM for each variant."""
    base = [classes, *subject.libraries()]
    runner = setting.program("FirstFailure", subject.libraries())
    start = time.perf_counter()
    for file in files:
        javac = [setting.javac, "-encoding", "UTF-8", "-cp", classpath(*base), str(file)]
        if run(javac, subject.root, expect=(0, 1)).status == 0:
            java = [setting.java, "-ea", "-cp", classpath(file.parent, *base, runner)]
            command = [*java, "FirstFailure", *tests]
            run(command, subject.root, expect=(0, 3, TIMED_OUT), timeout=FRESH_LIMIT_SECONDS)
    return ratio(len(files), time.perf_counter() - start) or None


def warm_rate(
    setting: Setting, subject: Subject, classes: Path, files: list[Path], tests: list[str]
) -> float | None:
    """One JVM that compiles each variant in memory and tests it in a new class loader."""
    if not files:
        return None
    libraries = [*subject.libraries(), setting.program("FirstFailure", subject.libraries())]
    validator = setting.program("WarmValidator", libraries)
    listing = setting.folder("warm") / "variants.txt"
    listing.write_text("".join(f"{file}\n" for file in files))
    java = [setting.java, "-ea", "-cp", classpath(validator, *libraries)]
    done = run([*java, "WarmValidator", classes, listing, *tests], subject.root)
    decided, seconds = done.output.split()[-2:]
    return ratio(int(decided), float(seconds))


def pit_rate(setting: Setting) -> tuple[int, float]:
    """On the correct library, since PIT needs a green suite; less its start-up and coverage run."""
    subject = subjects.correct_sample(setting)
    classes, _ = compile_all(setting, subject)
    tests = subject.test_classes()
    command = [setting.java, "-cp", classpath(*jars(PIT), *subject.libraries(), classes)]
    command += ["org.pitest.mutationtest.commandline.MutationCoverageReport"]
    command += ["--targetClasses=net.*", "--excludedClasses=*Test,*Test$*", "--outputFormats=CSV"]
    command += [f"--targetTests={','.join(tests)}", f"--threads={setting.cores}"]
    command += [f"--sourceDirs={subjects.MAIN}", f"--reportDir={setting.folder('pit')}"]
    command += [f"--timeoutConst={PIT_LIMIT_MILLIS}"]
    preparing = run([*command, "--dryRun"], subject.root)
    done = run(command, subject.root)
    generated = re.findall(r"Generated (\d+) mutations", done.output)
    if not generated:
        raise RuntimeError(f"PIT printed no count of mutants:\n{done.output[-2000:]}")
    mutants = int(generated[-1])
    return mutants, mutants / (done.seconds - preparing.seconds)


def together(rows: list[list[Cell]]) -> list[Cell]:
    """All the bugs' candidates, divided by the time that each way would take for them."""
    timed = [[float(cell or 0) for cell in row[1:6]] for row in rows if all(row[1:6])]
    count = sum(row[0] for row in timed)
    ours, *others = [ratio(count, sum(row[0] / row[way] for row in timed)) for way in range(1, 5)]
    return ["All together", round(count), ours, *others, *(ratio(ours, rate) for rate in others)]


def measure(setting: Setting) -> list[Table]:
    bugs, fresh_sample, warm_sample = (3, 4, 150) if setting.quick else (16, 10, 500)
    mutants, pit = pit_rate(setting)
    others = ["Fresh JVM", "Warm compiler", "PIT"]
    columns = ["Bug", "Candidates", "NetRep", *others, *(f"Times {name}" for name in others)]
    table = Table("Candidates decided per second", columns)
    table.note = (
        f"The fresh JVM is timed on up to {fresh_sample} of each bug's candidates, the warm "
        f"compiler on up to {warm_sample}, and PIT on {mutants} mutants of the correct library."
    )
    for subject in subjects.samples(setting, bugs):
        log = setting.folder("log") / "candidates.jsonl"
        repair(setting, subject, search_limit(setting), log=log)
        done = repair(setting, subject, search_limit(setting))
        classes, _ = compile_all(setting, subject)
        failing = [test["name"] for test in done.answer["failing_tests"]]
        tests = [*failing, *subject.test_classes()]
        ours = done.candidates_per_second()
        rates = [
            rate(setting, subject, classes, variants(setting, subject, log, sample), tests)
            for rate, sample in [(fresh_rate, fresh_sample), (warm_rate, warm_sample)]
        ]
        rates.append(pit)
        count = done.answer["stats"]["candidates"]
        table.rows.append([subject.name, count, ours, *rates, *(ratio(ours, r) for r in rates)])
    pooled = together(table.rows)
    table.add_medians("Median", table.rows)
    table.rows.append(pooled)
    return [table]
