"""What all parts of the benchmark share: the binary, the JDK, the size, and a scratch folder."""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
JUNIT = "junit:junit:4.13.2"
# Jobs and cores. A JVM compiles its hot code on other threads, so one job also uses a second core.
SHARES = [(1, 1), (1, 2), (2, 2)]


def jdk_tool(name: str) -> str:
    """The tool of the JDK that NetRep chooses too."""
    home = os.environ.get("JAVA_HOME")
    return f"{home}/bin/{name}" if home else shutil.which(name) or name


def jars(artifact: str) -> list[Path]:
    """A Maven artifact and its dependencies, fetched once."""
    folder = CHECKOUT / "target/bench" / artifact.replace(":", "-")
    subprocess.run([CHECKOUT / "scripts/fetch-jars", folder, artifact], check=True)
    return sorted(folder.glob("*.jar"))


def on_cores(count: int) -> list[str]:
    """What confines the command after it to so many cores."""
    return ["taskset", "--cpu-list", ",".join(map(str, sorted(os.sched_getaffinity(0))[:count]))]


def classpath(*entries: Path) -> str:
    return os.pathsep.join(map(str, entries))


@dataclass(frozen=True)
class Setting:
    netrep: Path
    scratch: Path
    quick: bool
    bugs: list[str]
    repair_arguments: list[str]
    projects: list[Path]
    java: str = jdk_tool("java")
    javac: str = jdk_tool("javac")
    cores: int = len(os.sched_getaffinity(0))

    def folder(self, name: str) -> Path:
        return Path(tempfile.mkdtemp(prefix=f"{name}-", dir=self.scratch))

    def program(self, name: str, libraries: list[Path]) -> Path:
        """The class folder of one of the programs in bench/java."""
        classes = self.scratch / f"classes-{name}"
        if not classes.exists():
            source = CHECKOUT / f"bench/java/{name}.java"
            options = ["-Xlint:all,-path,-classfile", "-Werror", "-cp", classpath(*libraries)]
            subprocess.run([self.javac, *options, "-d", str(classes), str(source)], check=True)
        return classes
