"""The projects that are measured: the sample bugs, and generated ones of any size."""

import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from setting import CHECKOUT, JUNIT, Setting, jars

SAMPLES = CHECKOUT / "tests/samples"
MAIN = "src/main/java"
TESTS = "src/test/java"

STAGE = """package pipeline;

public final class Stage{n} {{
    private static final int OVERHEAD = {overhead};
    private final int mtu;
    private int bytes;

    public Stage{n}(int mtu) {{
        this.mtu = mtu;
    }}

    public boolean fits(int payload) {{
        return payload + OVERHEAD {comparison} mtu;
    }}

    public int fragments(int payload) {{
        int room = mtu - OVERHEAD;
        int count = 0;
        for (int sent = 0; sent < payload; sent += room) {{
            bytes += Math.min(room, payload - sent) + OVERHEAD;
            count++;
        }}
        return count;
    }}

    public int bytes() {{
        return bytes;
    }}
}}
"""

STAGE_TEST = """package pipeline;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class Stage{n}Test {{
    private final Stage{n} stage = new Stage{n}(1000 + {overhead});

    @Test
    public void fitsUpToTheLimit() {{
        for (int payload = 990; payload < 1010; payload++) {{
            assertEquals(payload <= 1000, stage.fits(payload));
        }}
    }}

    @Test
    public void splitsLargePayloads() {{
        assertEquals(3, stage.fragments(2500));
        assertEquals(2500 + 3 * {overhead}, stage.bytes());
    }}
}}
"""

# No edit to the code can give one call two results.
HOPELESS_TEST = """package pipeline;

public class HopelessTest {{
    @org.junit.Test
    public void contradictsItself() {{
        int total = 0;
{calls}
        org.junit.Assert.assertEquals(total, total + 1);
    }}
}}
"""


@dataclass(frozen=True)
class Subject:
    """A plain tree with JUnit 4."""

    name: str
    root: Path

    @staticmethod
    def empty(setting: Setting, name: str) -> "Subject":
        root = setting.folder(name)
        (root / "lib").mkdir()
        for jar in jars(JUNIT):
            shutil.copy(jar, root / "lib")
        return Subject(name, root)

    def write(self, file: str, text: str) -> None:
        (self.root / file).parent.mkdir(parents=True, exist_ok=True)
        (self.root / file).write_text(text)

    def libraries(self) -> list[Path]:
        return sorted(self.root.glob("lib/*.jar"))

    def test_classes(self) -> list[str]:
        files = sorted((self.root / TESTS).rglob("*Test.java"))
        return [".".join(f.relative_to(self.root / TESTS).with_suffix("").parts) for f in files]


def correct_sample(setting: Setting, name: str = "correct") -> Subject:
    subject = Subject.empty(setting, name)
    shutil.copytree(SAMPLES / "net/src", subject.root / "src")
    return subject


def samples(setting: Setting, at_most: int | None) -> list[Subject]:
    """The bugs that were named, or else so many of all, evenly spaced."""
    bugs: list[dict[str, Any]] = tomllib.loads((SAMPLES / "bugs.toml").read_text())["bug"]
    for unknown in set(setting.bugs) - {bug["name"] for bug in bugs}:
        raise RuntimeError(f"tests/samples/bugs.toml has no bug {unknown!r}")
    if setting.bugs:
        bugs = [bug for bug in bugs if bug["name"] in setting.bugs]
    elif at_most:
        bugs = [bugs[index] for index in spaced(len(bugs), at_most)]
    subjects = [correct_sample(setting, bug["name"]) for bug in bugs]
    for bug, subject in zip(bugs, subjects, strict=True):
        for edit in [bug, *bug.get("also", [])]:
            file = subject.root / MAIN / "net" / edit["file"]
            file.write_bytes(
                file.read_bytes().replace(edit["correct"].encode(), edit["faulty"].encode())
            )
    return subjects


def spaced(total: int, wanted: int) -> list[int]:
    count = min(total, wanted)
    return [index * total // count for index in range(count)]


def stage(n: int, *, faulty: bool) -> str:
    return STAGE.format(n=n, overhead=20 + n % 40, comparison="<" if faulty else "<=")


def stage_test(n: int) -> str:
    return STAGE_TEST.format(n=n, overhead=20 + n % 40)


def generated(setting: Setting, classes: int, *, faulty: bool = True) -> Subject:
    """So many classes, each with two tests. The fault is in the first, at every size."""
    subject = Subject.empty(setting, f"{classes}-classes")
    for n in range(classes):
        subject.write(f"{MAIN}/pipeline/Stage{n}.java", stage(n, faulty=faulty and n == 0))
        subject.write(f"{TESTS}/pipeline/Stage{n}Test.java", stage_test(n))
    return subject


def hopeless(setting: Setting, classes: int) -> Subject:
    """A project whose failing test runs every class and cannot be repaired."""
    subject = generated(setting, classes, faulty=False)
    calls = [f"        total += new Stage{n}(1500).fragments(4000);" for n in range(classes)]
    test = HOPELESS_TEST.format(calls="\n".join(calls))
    subject.write(f"{TESTS}/pipeline/HopelessTest.java", test)
    return subject
