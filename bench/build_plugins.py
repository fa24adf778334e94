"""What a plugin adds to the build tool's own compile time plus a bare repair."""

import shutil
import subprocess
from statistics import median

from processes import run
from setting import CHECKOUT, Setting
from table import Table


def measure(setting: Setting) -> list[Table]:
    run(["mvn", "-B", "-q", "-f", "plugins", "install"], CHECKOUT)
    version = subprocess.check_output([setting.netrep, "--version"], text=True).split()[1]
    goal = f"dev.netrep:netrep-maven-plugin:{version}:repair"
    tools = [
        ("maven-router", "target", ["mvn", "-B", "-o"], "process-test-classes", goal),
        ("gradle-switch", "build", ["gradle", "--no-daemon"], "testClasses", "netrepRepair"),
    ]
    repeats = 1 if setting.quick else 5
    table = Table("Plugins", ["Example", "With the plugin", "Compiling", "Bare repair", "Added"])
    table.note = f"Seconds, each the median of {repeats}, on a build that is already compiled."
    for example, build_folder, tool, compiling, repairing in tools:
        root = setting.folder(example) / "project"
        built = shutil.ignore_patterns("target", "build", ".gradle")
        shutil.copytree(CHECKOUT / "examples" / example, root, ignore=built)
        environment = {"NETREP": str(setting.netrep)}
        online = [word for word in tool if word != "-o"]
        run([*online, repairing], root, environment=environment)
        description = f"--description={build_folder}/netrep/description.json"
        bare = [str(setting.netrep), "repair", description, f"--out={setting.folder('out')}"]
        commands = [[*tool, repairing], [*tool, compiling], bare]
        rounds = [
            [run(command, root, environment=environment).seconds for command in commands]
            for _ in range(repeats)
        ]
        whole, alone, repair = map(median, zip(*rounds, strict=True))
        table.rows.append([example, whole, alone, repair, whole - alone - repair])
    return [table]
