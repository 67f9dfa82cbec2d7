"""What a model and its diagnostics say about themselves."""

from pathlib import Path

import pytest

import blendc


def test_a_model_lists_its_names_and_how_its_tables_were_read(root: Path) -> None:
    model = blendc.load(root / "examples/feed/mill.blend")
    assert "Maize" in model.materials and model.pools == ("grain_mix",) and len(model.products) == 3
    assert "durability" in model.attributes
    table = model.tables[0]
    assert (table["path"].name, table["rows_read"]) == ("raw-materials.csv", len(model.materials))
    assert "Item no" in [column["heading"] for column in table["columns"] if column["role"] == "unused"]


def test_a_diagnostic_has_its_severity_and_its_range() -> None:
    lines = ["material water, salt { cost = 1 }", "product p { volume = 1; direct water }", "minimize cost"]
    with pytest.warns(blendc.ModelWarning):
        (found,) = blendc.parse("\r\n".join(lines)).warnings
    assert (found.severity, found.line, found.end_line) == ("warning", 1, 1)
    assert found.column and found.end_column and lines[0][found.column - 1 : found.end_column - 1] == "salt"
    with pytest.raises(blendc.Error) as raised:
        blendc.load("no such file")
    assert (raised.value.diagnostics[0].severity, raised.value.diagnostics[0].column) == ("error", None)
