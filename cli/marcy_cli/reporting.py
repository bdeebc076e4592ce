"""Showing a command's tables, findings and progress in the terminal."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import pandas as pd

REPORTS = Path("reports")
Out = Annotated[Path, typer.Option(help="The folder that `marcy run` wrote.")]
To = Annotated[Path, typer.Option(help="The folder for the CSVs, the workbook and the charts.")]


def print_table(table: "pd.DataFrame", decimals: int = 2) -> None:
    """Columns in line, whatever the terminal's width, so that no figure is cut short."""
    columns = []
    for name, values in table.items():
        numeric = values.dtype.kind in "if"
        spell = f"{{:z,.{decimals}f}}".format if values.dtype.kind == "f" else _printable
        cells = [str(name), *values.map(spell).where(values.notna(), "")]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    print("", *("  ".join(row).rstrip() for row in zip(*columns, strict=True)), "", sep="\n")


def print_lines(lines: Iterable[str]) -> None:
    """Findings or notes, one to a line."""
    for line in lines:
        print(_printable(line))


def print_written(paths: Sequence[Path]) -> None:
    """Where the files are."""
    print(f"Written to {paths[0].parent}: {', '.join(path.name for path in paths)}")


def with_progress(days: Sequence[date], doing: str) -> Iterable[date]:
    """The days, with a bar on standard error where that is a terminal."""
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)
    return track(days, doing, console=console, transient=True) if console.is_terminal else days


def _printable(value: object) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in str(value))
