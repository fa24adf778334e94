"""How a repair scales with workers, and with the size of the project."""

import subjects
from repairs import floor, repair
from setting import SHARES, Setting
from table import Table, ratio


def measure_workers(setting: Setting) -> list[Table]:
    subject = subjects.hopeless(setting, 2 if setting.quick else 4)
    columns = ["Workers", "Cores", "Stopped", "Candidates", "Search, seconds"]
    table = Table("Two workers against one", [*columns, "Two workers against it"])
    table.note = "A search that cannot succeed, to its end and without the solver."
    runs = [repair(setting, subject, "--no-solver", f"--jobs={n}", cores=c) for n, c in SHARES]
    for share, done in zip(SHARES, runs, strict=True):
        work = [done.answer["search"]["stopped"], done.answer["stats"]["candidates"]]
        gain = ratio(done.phase("search"), runs[-1].phase("search"))
        table.rows.append([*share, *work, done.phase("search"), gain])
    return [table]


def measure_growth(setting: Setting) -> list[Table]:
    measures = ["Seconds", "Floor, seconds", "MB", "Floor, MB"]
    growth = [f"{name}, growth" for name in measures]
    table = Table("The same bug in larger projects", ["Classes", "Status", *measures, *growth])
    table.note = "Each class has a test class with two tests. Growth is against the row above."
    before: list[float | None] = [None] * len(measures)
    for classes in (20, 200) if setting.quick else (20, 200, 2000):
        subject = subjects.generated(setting, classes)
        least = floor(setting, subject)
        if least is None:
            raise RuntimeError(f"the tests of {subject.name} did not end")
        done = repair(setting, subject)
        now: list[float | None] = [done.seconds, least.seconds, done.megabytes, least.megabytes]
        table.rows.append([classes, done.answer["status"], *now, *map(ratio, now, before)])
        before = now
    return [table]
