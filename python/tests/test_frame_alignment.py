"""Each value of a frame or a dict stays with its row, and no row is lost."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from typing import Any

import numpy
import pandas
import polars
import pytest
from pytest import approx

import blendc

NAMES = ["water", "syrup", "honey"]
COSTS = pandas.Series({"honey": 9, "water": 0, "syrup": 2})
STOCKS = pandas.Series({"syrup": 100, "honey": 100, "water": 6})
Parse = Callable[[Any], blendc.Model]


def counted(values: list[Any], order: list[int]) -> pandas.Series:
    return pandas.Series(values).iloc[order]


@pytest.mark.parametrize(
    "table",
    [
        {"cost": COSTS, "max usage": STOCKS},
        {"cost": COSTS, "max usage": STOCKS[["water"]]},
        {"name": NAMES, "cost": COSTS, "max usage": STOCKS},
        {"name": NAMES, "cost": COSTS, "max usage": [6, None, None]},
        {"name": pandas.Series(NAMES), "cost": counted([0, 2, 9], [2, 0, 1]), "max usage": pandas.Series([6])},
        {"name": NAMES, "cost": pandas.Series([0, 2, 9], index=[7, 7, 8]), "max usage": [6, pandas.NA, pandas.NaT]},
    ],
)
def test_series_are_joined_by_their_index(parse_drink: Parse, table: dict[str, Any]) -> None:
    # Six of water, and four of syrup at 2.
    assert parse_drink(table).solve().objective == approx(8)


@pytest.mark.parametrize(
    "table",
    [
        {"name": NAMES, "cost": counted([0, 2, 9], [2, 0, 1]), "max usage": pandas.Series([6, 9, 9])},
        {"cost": pandas.concat([COSTS, COSTS]), "max usage": STOCKS},
    ],
)
def test_series_that_cannot_be_joined_are_refused(parse_drink: Parse, table: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match="series of the table 'prices'"):
        parse_drink(table)


@pytest.mark.parametrize("levels", [["name", "origin"], ["origin", "name"]])
def test_levels_of_an_index_may_also_be_columns(parse_drink: Parse, levels: list[str]) -> None:
    frame = pandas.DataFrame({"name": NAMES, "origin": ["well", "mill", "hive"], "cost": [0, 2, 9]})
    kept = frame.set_index(levels, drop=False)
    for table in kept, kept.drop(columns="name"), frame.set_index("name", append=True):
        assert parse_drink(table).solve().objective == approx(4)


def test_a_polars_column_that_csv_cannot_hold_is_text(parse_drink: Parse) -> None:
    lead_times = [datetime.timedelta(days=3), None, datetime.timedelta(hours=5)]
    columns = {"name": NAMES, "cost": [0, 2, 9], "lead time": lead_times, "tags": [["a"], [], ["b", "c"]]}
    assert parse_drink(polars.DataFrame(columns)).solve().objective == approx(4)


@pytest.mark.parametrize("form", [dict, pandas.DataFrame, polars.DataFrame])
def test_a_name_that_looks_like_a_comment_is_a_row(form: Callable[[Any], Any]) -> None:
    text = 'materials from "t"\nproduct p { volume = 1; direct all }\nminimize cost'
    table = form({"name": ["diesel", "# 2 oil"], "cost": [5, 3]})
    assert blendc.parse(text, tables={"t": table}).solve().objective == approx(3)


def test_numpys_true_stops_a_search(endless: blendc.Model, drink: blendc.Model) -> None:
    found = endless.solve(gap=0, time_limit=600, progress=lambda now: numpy.bool_(now.objective is not None))
    assert found.interrupted
    for answer in numpy.False_, numpy.int64(1), numpy.array([True, True]):
        assert not drink.solve(progress=lambda now, answer=answer: answer).interrupted
