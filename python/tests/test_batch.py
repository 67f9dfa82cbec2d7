"""Sheets for the mixer, workbooks, cost ranges and contributions."""

from __future__ import annotations

import pickle
import zipfile
from pathlib import Path

import pytest

import blendc


def test_a_batch_meets_its_limits_and_pickles(drink: blendc.Model) -> None:
    batch = drink.batch(drink.solve().recipe, size=3, step=0.25)
    assert batch.products == {"drink": {"water": 2.25, "syrup": 0.75}}
    assert batch.rounding_cost == pytest.approx(1)
    assert batch.minimal and drink.verify(batch.recipe).feasible
    assert [row["amount"] for row in pickle.loads(pickle.dumps(batch)).rows()] == [2.25, 0.75]


def test_a_batch_that_cannot_exist_is_an_error(drink: blendc.Model) -> None:
    recipe = drink.solve().recipe
    for step, code in [(0.7, "batch-impossible"), ("scale", "batch-step"), (0, "bad-option")]:
        with pytest.raises(blendc.Error) as raised:
            drink.batch(recipe, size=3, step=step)  # type: ignore[arg-type]
        assert raised.value.code == code


def test_results_are_written_as_workbooks(drink: blendc.Model, tmp_path: Path) -> None:
    found = drink.solve()
    reports = {
        "flows": found,
        "batch": drink.batch(found.recipe, size=1, step=0.1),
        "sweep": drink.sweep("least", [0.3]),
    }
    for table, report in reports.items():
        pickle.loads(pickle.dumps(report)).to_xlsx(tmp_path / "out.xlsx")
        with zipfile.ZipFile(tmp_path / "out.xlsx") as archive:
            assert f'name="{table}"' in archive.read("xl/workbook.xml").decode()


def test_a_result_has_cost_ranges_and_contributions() -> None:
    found = blendc.parse("""
        material maize { cost = 200; protein = 8 }
        material soy { cost = 400; protein = 48 }
        product feed { volume = 1; direct all; protein >= 18 }
        minimize cost""").solve()
    assert [row["contribution"] for row in found.rows("contributions")] == pytest.approx([6, 12], abs=1e-4)
    assert found.cost_ranges is not None
    assert found.cost_ranges["maize"] == {"lower": None, "upper": pytest.approx(400), "exact": True}
    assert [row["kind"] for row in found.rows("cost_ranges")] == ["exact", "exact"]
