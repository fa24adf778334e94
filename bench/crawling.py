"""The crawl: selecting commits from a long history, and two jobs at once against one."""

import json
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from processes import run
from setting import JUNIT, SHARES, Setting, jars, on_cores
from subjects import MAIN, TESTS, stage, stage_test
from table import Table

Commit = tuple[str, dict[str, bytes]]
HISTORY = 10_000
FILES = 200


def repository(setting: Setting, commits: Iterable[Commit]) -> Path:
    folder = setting.folder("repository")
    stream = bytearray()
    for second, (message, files) in enumerate(commits, start=1_700_000_000):
        stream += f"commit refs/heads/main\ncommitter bench <> {second} +0000\n".encode()
        stream += f"data {len(message)}\n{message}\n".encode()
        for name, content in files.items():
            stream += f"M 644 inline {name}\ndata {len(content)}\n".encode() + content + b"\n"
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main"], cwd=folder, check=True)
    subprocess.run(["git", "fast-import", "--quiet"], cwd=folder, input=stream, check=True)
    return folder


def source(n: int, *, faulty: bool) -> dict[str, bytes]:
    return {f"{MAIN}/pipeline/Stage{n}.java": stage(n, faulty=faulty).encode()}


def long_history() -> Iterator[Commit]:
    """Every commit after the first ones changes one line, and every fifth calls itself a fix."""
    for index in range(HISTORY):
        message = "Fix the limit" if index % 5 == 0 else "Tune the limit"
        yield message, source(index % FILES, faulty=index // FILES % 2 == 0)


def fixes(count: int) -> Iterator[Commit]:
    yield "Add JUnit", {f"lib/{jar.name}": jar.read_bytes() for jar in jars(JUNIT)}
    for n in range(count):
        test = {f"{TESTS}/pipeline/Stage{n}Test.java": stage_test(n).encode()}
        yield "Add a stage", source(n, faulty=True)
        yield "Fix the limit", source(n, faulty=False) | test


def measure(setting: Setting) -> list[Table]:
    history = repository(setting, long_history())
    selecting = run([setting.netrep, "crawl", history, "--dry-run"], setting.scratch)
    log = run(["git", "log", "--numstat"], history)
    selection = Table("Crawl: selection", ["Commits", "Selected", "Seconds", "git log --numstat"])
    selected = len(selecting.output.splitlines())
    selection.rows.append([HISTORY, selected, selecting.seconds, log.seconds])

    fixed = repository(setting, fixes(4 if setting.quick else 12))
    columns = ["Jobs at once", "Cores", "Commits", "Repaired", "Seconds", "Two jobs against it"]
    throughput = Table("Crawl: throughput", columns)
    seconds: list[float] = []
    for jobs, cores in SHARES:
        out = setting.folder("crawl") / "out"
        command = [str(setting.netrep), "crawl", str(fixed), f"--jobs={jobs}", f"--out={out}"]
        seconds.append(run([*on_cores(cores), *command], setting.scratch).seconds)
        lines = (out / "results.jsonl").read_text().splitlines()
        repaired = sum(json.loads(line)["status"] == "repaired" for line in lines)
        throughput.rows.append([jobs, cores, len(lines), repaired, seconds[-1]])
    for row, own in zip(throughput.rows, seconds, strict=True):
        row.append(own / seconds[-1])
    return [selection, throughput]
