"""Tables on their way in. Neither pandas nor Polars is imported: a frame is known by its methods."""

from __future__ import annotations

import csv
import io
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, SupportsBytes

Table = Any
"""A pandas or Polars frame, a dict of columns, a list of dicts, the path of a file, a file's bytes, or a `Fit`."""


# How the missing values of NumPy and pandas print.
MISSING = ("nan", "<NA>", "NaT")

# The types of column that Polars refuses to write as CSV.
NOT_IN_CSV = ("Array", "Binary", "Duration", "List", "Object", "Struct")


def content(name: str, table: Table) -> tuple[bytes, bool]:
    """The table as a file, and whether that is plain CSV, whose separator and decimal mark are not in doubt."""
    if isinstance(table, (str, os.PathLike)):
        return Path(table).read_bytes(), False
    if isinstance(table, (bytes, bytearray, SupportsBytes)):
        return bytes(table), False
    if hasattr(table, "collect") and hasattr(table, "sink_csv"):
        table = table.collect()
    if hasattr(table, "write_csv"):
        text = _of_polars(table)
    elif hasattr(table, "to_csv"):
        text = _of_pandas(name, table.to_frame() if table.ndim == 1 else table)
    elif isinstance(table, Mapping):
        text = _of_columns(name, table)
    elif isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        headings = list(dict.fromkeys(heading for row in table for heading in row))
        text = _of_rows(headings, ([row.get(heading) for heading in headings] for row in table))
    else:
        kinds = "a pandas or Polars frame, a dict of columns, a list of dicts, a path or bytes"
        raise TypeError(f"the table {name!r} is a {type(table).__name__}; expected {kinds}")
    return text.encode(), True


def _of_polars(frame: Any) -> str:
    unwritable = [column for column in frame.get_columns() if str(column.dtype.base_type()) in NOT_IN_CSV]
    as_text = [type(column)(column.name, [_cell(cell) for cell in column.to_list()]) for column in unwritable]
    return str(frame.with_columns(as_text).fill_nan(None).write_csv())


def _of_pandas(name: str, frame: Any) -> str:
    if frame.columns.nlevels > 1:
        raise ValueError(f"the table {name!r} has several levels of headings; give each column one name")
    # A level of the index is written unless it is also a column, or only counts the rows.
    unwanted = [
        position
        for position, level in enumerate(frame.index.names)
        if (frame.index.get_level_values(position).dtype.kind in "iu" if level is None else level in frame.columns)
    ]
    if len(unwanted) == frame.index.nlevels:
        return str(frame.to_csv(index=False))
    return str((frame.droplevel(unwanted) if unwanted else frame).to_csv())


def _of_columns(name: str, columns: Mapping[Any, Any]) -> str:
    if any(isinstance(cells, (str, Mapping)) or not isinstance(cells, Iterable) for cells in columns.values()):
        raise TypeError(f"each value of the table {name!r} must be a list with the cells of one column")
    series = {heading: cells for heading, cells in columns.items() if hasattr(cells, "reindex")}
    lists = {heading: list(cells) for heading, cells in columns.items() if heading not in series}
    indexes = [cells.index for cells in series.values()]
    are_aligned = all(index.equals(indexes[0]) for index in indexes)
    if not are_aligned and not all(index.is_unique for index in indexes):
        raise ValueError(f"the series of the table {name!r} cannot be joined, since an index repeats a label")
    if series and not lists:
        return _of_pandas(name, sys.modules["pandas"].concat(series, axis=1, sort=False))
    labels = _labels_among(lists.values(), indexes)
    if labels is None and not are_aligned:
        raise ValueError(f"the series of the table {name!r} differ in their index, and no list holds their labels")
    for heading, cells in series.items():
        lists[heading] = list(cells if labels is None else cells.reindex(labels))
    if len({len(cells) for cells in lists.values()}) > 1:
        raise ValueError(f"the columns of the table {name!r} differ in length")
    return _of_rows(columns, zip(*(lists[heading] for heading in columns)))


def _labels_among(lists: Iterable[list[Any]], indexes: list[Any]) -> list[str] | None:
    """The list of names that holds every label of the indexes, and so says in which row each value belongs."""
    if not all(index.is_unique for index in indexes):
        return None
    names = (cells for cells in lists if all(isinstance(cell, str) for cell in cells))
    labels = {label for index in indexes for label in index}
    return next((cells for cells in names if labels and labels <= set(cells)), None)


def _of_rows(headings: Iterable[Any], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    return "" if value is None or str(value) in MISSING else str(value)
