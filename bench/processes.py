"""Runs a command, and measures its time and the peak memory of all its processes together."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

SAMPLE_SECONDS = 0.05
PAGE_MEGABYTES = os.sysconf("SC_PAGE_SIZE") / 2**20
TIMED_OUT = -signal.SIGKILL


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    status: int
    output: str
    errors: str


def resident_megabytes(pid: int) -> float:
    """Of a process and its descendants; pages that they share count once for each."""
    total = 0.0
    with suppress(OSError):
        total += int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * PAGE_MEGABYTES
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            with suppress(OSError):
                total += sum(resident_megabytes(int(c)) for c in children.read_text().split())
    return total


def run(
    command: Sequence[str | Path],
    folder: Path,
    *,
    expect: Container[int] = (0,),
    environment: dict[str, str] | None = None,
    timeout: float = 3600,
) -> Run:
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        tempfile.TemporaryFile("w+", errors="replace") as errors,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | (environment or {}),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
        )
        samples = [0.0]
        ended = threading.Event()

        def watch() -> None:
            while not ended.wait(SAMPLE_SECONDS):
                samples.append(resident_megabytes(process.pid))
                if time.perf_counter() - start > timeout:
                    process.kill()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        status = process.wait()
        seconds = time.perf_counter() - start
        ended.set()
        watcher.join()
        output.seek(0)
        errors.seek(0)
        if status not in expect:
            said = (output.read() + errors.read())[-2000:]
            raise RuntimeError(f"{command[0]} exited with {status} in {folder}:\n{said}")
        return Run(seconds, max(samples), status, output.read(), errors.read())
