"""The numbers in a file, with whichever decimal mark it was saved."""

import re
from collections.abc import Sequence

import numpy as np

from marcy.sources.cells import Cells
from marcy.sources.files import Refusal
from marcy.sources.reports import Report

_SPELT = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?([eE][-+]?\d+)?"),
}
_TIDY = str.maketrans("\N{MINUS SIGN}(", "--", " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}'$)")


def read_figures(cells: Cells, report: Report) -> dict[str, np.ndarray]:
    """Each numeric column, with NaN for a blank."""
    columns = {c: cells.columns[c] for c in ("ptid", *report.figures) if c in cells.columns}
    return _as_posted(columns, cells.separator) or _as_saved(columns, cells.rows, report)


def _as_posted(columns: dict[str, Sequence[str]], separator: str) -> dict[str, np.ndarray] | None:
    if separator != ",":
        return None
    try:
        figures = {name: np.array(texts, dtype=float) for name, texts in columns.items()}
    except ValueError:
        return None
    return figures if all(np.isfinite(values).all() for values in figures.values()) else None


def _as_saved(
    columns: dict[str, Sequence[str]], rows: list[int], report: Report
) -> dict[str, np.ndarray]:
    tidy = {name: [text.translate(_TIDY) for text in texts] for name, texts in columns.items()}
    mark = _decimal_mark({text for texts in tidy.values() for text in texts}, report)
    headings = {column: heading for heading, column in report.headings.items()}
    return {
        name: np.array(
            [
                _number(text, mark, headings[name], row)
                for text, row in zip(texts, rows, strict=True)
            ]
        )
        for name, texts in tidy.items()
    }


def _decimal_mark(texts: set[str], report: Report) -> str:
    fits = {mark: sum(bool(form.fullmatch(t)) for t in texts) for mark, form in _SPELT.items()}
    marked = min((t for t in texts if re.search(r"\d[.,]\d", t)), default=None)
    if fits["."] != fits[","] or marked is None:
        return "." if fits["."] >= fits[","] else ","
    if report.whole_numbers:
        return "." if "," in marked else ","
    raise Refusal(
        f'"{marked}" could hold a decimal mark or a thousands separator. '
        "Save the file without thousands separators"
    )


def _number(text: str, mark: str, heading: str, row: int) -> float:
    if not text:
        return np.nan
    if _SPELT[mark].fullmatch(text) and re.match(r"[-+]?[.,]?\d", text):
        value = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
        if np.isfinite(value):
            return value
    raise Refusal(f'"{text[:80]}" under "{heading}" is not a number', row)
