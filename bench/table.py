"""Results, as they go into the docs."""

from dataclasses import dataclass, field
from statistics import median

Cell = str | int | float | None


def show(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, str):
        return cell
    return f"{cell:,.0f}" if isinstance(cell, int) or abs(cell) >= 100 else f"{cell:.2f}"


def ratio(top: float | None, bottom: float | None) -> float | None:
    return top / bottom if top is not None and bottom else None


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]] = field(default_factory=list)
    note: str = ""

    def add_medians(self, label: str, rows: list[list[Cell]]) -> None:
        columns = list(zip(*rows, strict=True))[1:]
        numbers = [[c for c in column if isinstance(c, int | float)] for column in columns]
        if rows:
            self.rows.append([label, *(median(column) if column else None for column in numbers)])

    def markdown(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *(map(show, row) for row in self.rows)]
        body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return f"### {self.title}\n\n{body}\n\n{self.note}".rstrip()
