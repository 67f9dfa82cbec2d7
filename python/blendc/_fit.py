"""From the runs of an experiment to the polynomials that a model reads."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from . import _frames, _native
from ._diagnostics import Diagnostic, diagnostics, warn
from ._report import Documents, Grid, Report, grid_of_entries

RUN = ["row", "observed", "predicted", "leverage", "studentized_residual", "cooks_distance"]


def fit(
    runs: _frames.Table,
    *,
    components: Iterable[str] = (),
    response: str | Iterable[str],
    process: str | Iterable[str] = (),
    model: Literal["auto", "linear", "quadratic", "special-cubic", "cubic"] = "auto",
) -> Fit:
    """Fits Scheffé polynomials to the runs of a mixture experiment, by least squares.

    Args:
        runs: A table with a row for each run, in any form that `load` takes.
        components: The columns of the mixture, as fractions, percentages or amounts. By default, those that
            Design-Expert heads as "Component 1" and so on.
        response: The column to fit, or several.
        process: Columns of process variables, which are crossed with the mixture terms.
        model: The degree. "auto" chooses it, and drops terms, by cross-validation.

    Raises:
        Error: If the runs cannot be read, or cannot determine the terms.
    """
    content, is_plain_csv = _frames.content("runs", runs)
    path = os.fspath(runs) if isinstance(runs, (str, os.PathLike)) else "runs"
    columns = {"components": components, "responses": response, "process": process}
    names = {key: [value] if isinstance(value, str) else list(value) for key, value in columns.items()}
    fitted = Fit({"path": path, "content": content, "is_plain_csv": is_plain_csv, "model": model, **names})
    warn(fitted.warnings)
    return fitted


class Prediction(NamedTuple):
    """What a fit expects of a fresh run, and the 95% interval of that, unless it has as many terms as runs."""

    value: float
    interval: tuple[float, float] | None


class Fit(Report):
    """The polynomials of `fit`. As a value of `tables`, it is the table that `attributes from` reads."""

    def __init__(self, arguments: dict[str, Any]) -> None:
        self._arguments, self._native = arguments, _native.Fit(arguments)

    def __reduce__(self) -> tuple[type[Fit], tuple[dict[str, Any]]]:
        return Fit, (self._arguments,)

    def __bytes__(self) -> bytes:
        return self.to_csv().encode()

    def __repr__(self) -> str:
        return f"<blendc.Fit of {', '.join(self._arguments['responses'])}>"

    def _all(self) -> Documents:
        if not hasattr(self, "_documents"):
            self._documents = Documents.of(self._native.documents())
        return self._documents

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is likely a mistake in the runs, or was left out."""
        return diagnostics(self._native.warnings())

    @property
    def responses(self) -> dict[str, dict[str, Any]]:
        """By name: the `model`, its `terms`, `r_squared`, `rmse`, `cv_rmse` and all else that docs/fits.md lists."""
        return dict(self.to_dict()["responses"])

    def predict(self, response: str, values: Mapping[str, float]) -> Prediction:
        """`values` names every process variable, and the components that are present, in any unit."""
        return Prediction(*self._native.predict(response, list(values.items())))

    def to_csv(self) -> str:
        """The table that `attributes from` reads, as the command writes it."""
        return self._native.csv()

    @property
    def tables(self) -> tuple[str, ...]:
        """The tables are "terms" and "runs"."""
        return ("terms", "runs")

    def _grid(self, table: str) -> Grid:
        fits = self.responses.items()
        if table == "runs":
            runs = [{"response": name, **run} for name, fitted in fits for run in fitted["runs"]]
            return grid_of_entries(["response", *RUN], runs)
        rows = [
            [name, term, value, *((fitted[field] or {}).get(term) for field in ("standard_errors", "p_values"))]
            for name, fitted in fits
            for term, value in fitted["terms"].items()
        ]
        return ["response", "term", "coefficient", "standard_error", "p_value"], rows
