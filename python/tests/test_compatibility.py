"""A script that was written against an earlier version still runs."""

import runpy
from pathlib import Path

import pytest


def test_the_client_of_f8a8196_runs(root: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(root / "tests/fixtures/f8a8196/client.py"), run_name="__main__")
    assert (tmp_path / "a.sol").exists()
