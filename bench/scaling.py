"""How a repair scales with workers, and with the size of the project."""

import subjects
from repairs import floor, repair
from setting import Setting
from table import Table, ratio


def measure_workers(setting: Setting) -> list[Table]:
    subject = subjects.hopeless(setting, 60)
    limit = f"--timeout={12 if setting.quick else 40}"
    columns = ["Workers", "Search, seconds", "Candidates", "Candidates/s", "Times one worker"]
    table = Table("Two workers against one", columns)
    table.note = "A search that cannot succeed, without the solver, which would cut it short."
    runs = {n: repair(setting, subject, limit, "--no-solver", f"--jobs={n}") for n in (1, 2)}
    for jobs, done in runs.items():
        rate = done.candidates_per_second()
        gain = ratio(rate, runs[1].candidates_per_second())
        candidates = done.answer["stats"]["candidates"]
        table.rows.append([jobs, done.phase("search"), candidates, rate, gain])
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
