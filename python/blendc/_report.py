"""What all results share: their JSON, their text, their page and their tables."""

from __future__ import annotations

import csv
import html
import io
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._diagnostics import Diagnostic, diagnostics

if TYPE_CHECKING:
    import pandas
    import polars

Grid = tuple[list[str], list[list[Any]]]
"""The headings of a table, and its rows."""

# The CSV files guard a name such as "-20 mesh" against being taken for a formula.
GUARD = re.compile(r"""(^|;)'(?='*[\s"]*[-=+@＝＋－＠])""")


@dataclass(frozen=True)
class Documents:
    """What the command would write."""

    json: str
    text: str
    html: str | None
    sheets: list[tuple[str, str]]
    warnings: tuple[Diagnostic, ...]

    @staticmethod
    def of(fields: Mapping[str, Any]) -> Documents:
        return Documents(**{**fields, "warnings": diagnostics(fields["warnings"])})


def by_name(sheets: list[tuple[str, str]]) -> dict[str, str]:
    return {file.removesuffix(".csv"): text for file, text in sheets}


def grid_of(sheet: str) -> Grid:
    """Text is quoted and numbers are not, so a name such as "007" stays a name."""
    rows = csv.reader(io.StringIO(sheet.removeprefix("\ufeff")), quoting=csv.QUOTE_NONNUMERIC)
    cells = [[(GUARD.sub(r"\1", cell) or None) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return [heading or "" for heading in cells[0]], cells[1:]


def grid_of_entries(headings: list[str], entries: list[dict[str, Any]]) -> Grid:
    return headings, [[entry.get(heading) for heading in headings] for entry in entries]


class Report:
    """A result. It pickles, `print` shows its tables, and a notebook shows its page if it has one."""

    def __init__(self, documents: Documents) -> None:
        self._documents = documents

    def _all(self) -> Documents:
        return self._documents

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What went wrong on the way, without being an error."""
        return self._all().warnings

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `rows`, `to_pandas` and `to_polars` take. The first is their default."""
        return tuple(by_name(self._all().sheets))

    def _grid(self, table: str) -> Grid:
        return grid_of(by_name(self._all().sheets)[table])

    def _named_grid(self, table: str | None) -> Grid:
        names = self.tables
        if not names or table not in (None, *names):
            raise KeyError(f"there is no table {table!r}; the tables are: {', '.join(names) or 'none'}")
        return self._grid(table or names[0])

    def rows(self, table: str | None = None) -> list[dict[str, Any]]:
        """One of the `tables`, as a dict for each row. It needs no library."""
        headings, rows = self._named_grid(table)
        return [dict(zip(headings, row)) for row in rows]

    def to_pandas(self, table: str | None = None) -> pandas.DataFrame:
        """One of the `tables`, as a pandas frame."""
        import pandas

        headings, rows = self._named_grid(table)
        missing = float("nan")
        return pandas.DataFrame([[missing if cell is None else cell for cell in row] for row in rows], columns=headings)

    def to_polars(self, table: str | None = None) -> polars.DataFrame:
        """One of the `tables`, as a Polars frame."""
        import polars

        headings, rows = self._named_grid(table)
        return polars.DataFrame(rows, schema=headings, orient="row", infer_schema_length=None)

    def to_xlsx(self, path: str | os.PathLike[str]) -> None:
        """Writes all of the `tables` as one workbook."""
        grids = {name: self._named_grid(name) for name in self.tables}
        _native.write_workbook(path, [(name, [headings, *rows]) for name, (headings, rows) in grids.items()])

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._all().json

    def to_dict(self) -> dict[str, Any]:
        """The same, parsed."""
        return dict(json.loads(self.to_json()))

    def to_html(self) -> str:
        """The self-contained page of `--html`; or, where the command has none, its text."""
        return self._all().html or f"<pre>{html.escape(str(self))}</pre>"

    def __str__(self) -> str:
        return self._all().text

    def _repr_html_(self) -> str:
        if self._all().html is None:
            return self.to_html()
        # In a frame, the styles of the page and of the notebook do not meet.
        style = "width: 100%; height: 40em; border: 0; resize: vertical"
        return f'<iframe sandbox title="blendc" style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'
