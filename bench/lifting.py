"""The frontend beside SootUp, both lifting the same jars to a typed three-address form."""

import json

from processes import run
from setting import Setting, classpath, jars
from table import Table, ratio

SOOTUP = "org.soot-oss:sootup.java.bytecode.frontend:2.0.0"


def measure(setting: Setting) -> list[Table]:
    sootup = jars(SOOTUP)
    wanted = ("commons-",) if setting.quick else ("commons-", "guava-", "jgrapht-", "gson-")
    inputs = [str(jar) for jar in sootup if jar.name.startswith(wanted)]
    lifter = setting.program("Lift", sootup)
    results: list[tuple[str, int, int, float, float]] = []
    for name, threads in [("NetRep", setting.cores), ("NetRep, one thread", 1)]:
        command = [str(setting.netrep), "ir", "--stats", "--format=json", *inputs]
        done = run(command, setting.scratch, environment={"RAYON_NUM_THREADS": str(threads)})
        stats = json.loads(done.output)
        results.append((name, stats["methods"], stats["failed"], done.seconds, done.megabytes))
    for name, passes in [("SootUp, its default passes", "default"), ("SootUp, untyped", "none")]:
        command = [setting.java, "-cp", classpath(lifter, *sootup), "Lift", passes, *inputs]
        done = run(command, setting.scratch)
        methods, failed = map(int, done.output.split()[-2:])
        results.append((name, methods, failed, done.seconds, done.megabytes))

    columns = [
        "Methods",
        "Failed",
        "Seconds",
        "Methods/s",
        "MB",
        "NetRep's speed",
        "NetRep's memory",
    ]
    table = Table("Frontend", ["", *columns])
    table.note = f"Jars: {', '.join(path.rsplit('/', 1)[-1] for path in inputs)}."
    _, our_methods, _, our_seconds, our_megabytes = results[0]
    for name, methods, failed, seconds, megabytes in results:
        rate = methods / seconds
        ratios = [ratio(our_methods / our_seconds, rate), ratio(our_megabytes, megabytes)]
        table.rows.append([name, methods, failed, seconds, rate, megabytes, *ratios])
    return [table]
