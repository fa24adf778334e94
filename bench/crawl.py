#!/usr/bin/env python3
"""Measures how fast `netrep crawl` selects commits, and what a second job at once gains."""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HISTORY = 10_000
CLASSES = 200
METHODS = 60
BUGS = 8

Commit = tuple[str, dict[str, str]]


def repository(folder: Path, commits: Iterable[Commit]) -> Path:
    """Makes a bare repository from messages and the files that each commit writes."""
    stream = []
    for number, (message, files) in enumerate(commits):
        stream.append("commit refs/heads/main\n")
        stream.append(f"committer Bench <bench@localhost> {1_600_000_000 + number} +0000\n")
        stream.append(f"data {len(message)}\n{message}\n")
        for name, text in files.items():
            stream.append(f"M 644 inline {name}\ndata {len(text)}\n{text}\n")
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main", folder], check=True)
    importer = ["git", "-C", str(folder), "fast-import", "--quiet"]
    subprocess.run(importer, input="".join(stream), text=True, check=True)
    return folder


def long_history() -> Iterator[Commit]:
    """Every commit changes one line of a 300-line class, and every third one is called a fix."""
    limits = [[0] * METHODS for _ in range(CLASSES)]

    def source(index: int) -> dict[str, str]:
        methods = "".join(
            f"    /** Rule {n}. */\n    boolean m{n}(int port) {{\n"
            f"        return port < {limit};\n    }}\n\n"
            for n, limit in enumerate(limits[index])
        )
        return {f"src/main/java/p{index % 10}/C{index}.java": f"class C{index} {{\n{methods}}}\n"}

    yield "Start", {name: text for i in range(CLASSES) for name, text in source(i).items()}
    for number in range(1, HISTORY):
        limits[number % CLASSES][number % METHODS] = number
        yield "Change" if number % 3 else "Fix", source(number % CLASSES)


def bugs() -> Iterator[Commit]:
    """Each fix turns `<=` into `<`, and brings the test that shows why."""
    for limit in range(1024, 1024 + BUGS):
        ports = "class Ports { static boolean low(int port) { return port %s %d; } }\n"
        test = (
            "public class PortsTest { @org.junit.Test public void low() {\n"
            f"  for (int port = 0; port < 2000; port++) assert Ports.low(port) == port < {limit};\n"
            "} }\n"
        )
        source = "src/main/java/Ports.java"
        yield "Change", {source: ports % ("<=", limit)}
        yield "Fix", {source: ports % ("<", limit), "src/test/java/PortsTest.java": test}


def timed(*command: str | Path) -> tuple[float, str]:
    started = time.monotonic()
    ran = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    return time.monotonic() - started, ran.stdout


def selection(netrep: Path, scratch: Path) -> None:
    repo = repository(scratch / "long.git", long_history())
    ours, listed = timed(netrep, "crawl", repo, "--dry-run", "--quiet")
    theirs, _ = timed("git", "-C", repo, "log", "--numstat")
    print(f"Selecting {len(listed.splitlines())} of {HISTORY} commits: {ours:.1f} s,", end=" ")
    print(f"{ours / theirs:.2f} times `git log --numstat`")


def throughput(netrep: Path, scratch: Path) -> None:
    repo = repository(scratch / "bugs.git", bugs())
    jars = ROOT / "target/bench/junit4"
    subprocess.run([ROOT / "scripts/fetch-jars", jars, "junit:junit:4.13.2"], check=True)
    seconds = {}
    for jobs in (1, 2):
        out = scratch / f"out{jobs}"
        options = [f"--jobs={jobs}", f"--out={out}", f"--classpath={jars}/*", "--quiet"]
        seconds[jobs], _ = timed(netrep, "crawl", repo, *options)
        results = [json.loads(line) for line in (out / "results.jsonl").read_text().splitlines()]
        repaired = sum(result["status"] == "repaired" for result in results)
        cores = sum(result["seconds"]["cpu"] for result in results) / seconds[jobs]
        print(f"--jobs {jobs}: {repaired} of {BUGS} repaired in {seconds[jobs]:.1f} s,", end=" ")
        print(f"keeping {cores:.2f} cores busy")
    print(f"Two jobs at once: {seconds[1] / seconds[2]:.2f} times the throughput of one")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netrep", type=Path, default=ROOT / "target/release/netrep")
    netrep = parser.parse_args().netrep
    with tempfile.TemporaryDirectory() as scratch:
        selection(netrep, Path(scratch))
        throughput(netrep, Path(scratch))


if __name__ == "__main__":
    main()
