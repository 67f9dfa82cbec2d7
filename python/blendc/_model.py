"""A model, and all that starts from it."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Union

from . import _frames, _native
from ._batch import Batch
from ._diagnostics import Diagnostic, diagnostics, error, warn
from ._report import Documents
from ._results import Progress, Reading, Result, Sweep, Verification

AnyPath = Union[str, "os.PathLike[str]"]
AnyRecipe = Union[Mapping[str, Any], AnyPath]
Method = Literal["auto", "paper"]
Solver = Literal["highs", "cbc", "glpk", "scip", "gurobi", "cplex"]
Stage = Literal["mccormick", "piecewise", "tight", "lap", "nlap", "exact"]


def load(
    path: AnyPath,
    *,
    tables: Mapping[str, _frames.Table] | None = None,
    params: Mapping[str, float] | None = None,
) -> Model:
    """Reads a `.blend` file, and the tables that it names.

    Args:
        path: The file. Tables are found relative to it.
        tables: A key stands for the file of that name in the model, with or without its ending. A value is a
            pandas or Polars frame, a dict of columns, a list of dicts, the path of another file, a file's bytes,
            or a `Fit`.
        params: Other values for params, or for figures such as "maize.cost", "maize.protein" and "feed.price".

    Raises:
        Error: With all that is wrong in the model and its tables.
    """
    model = Model(_native.Model.load(path, _inputs(tables, params)))
    warn(model.warnings)
    return model


def parse(
    text: str,
    *,
    tables: Mapping[str, _frames.Table] | None = None,
    params: Mapping[str, float] | None = None,
) -> Model:
    """As `load`, from the text of a model. Tables that are not given are read from the current folder."""
    model = Model(_native.Model.parse("model.blend", text, _inputs(tables, params)))
    warn(model.warnings)
    return model


def _inputs(tables: Mapping[str, _frames.Table] | None, params: Mapping[str, float] | None) -> _native._Inputs:
    files = [(name, *_frames.content(name, table)) for name, table in (tables or {}).items()]
    return list(({} if params is None else params).items()), files


def _callback(progress: Callable[[Progress], object] | None) -> _native._Callback | None:
    return None if progress is None else lambda *figures: _is_true(progress(Progress(*figures)))


def _is_true(answer: object) -> bool:
    """Only a boolean, Python's or NumPy's, stops a search: not whatever a function such as `write` returns."""
    is_numpy_boolean = getattr(answer, "shape", None) == () and str(getattr(answer, "dtype", "")) == "bool"
    return bool(answer) if is_numpy_boolean else answer is True


class Model:
    """A checked model, from `load` or `parse`. It never changes, and pickles with the content of its tables."""

    def __init__(self, native: _native.Model) -> None:
        self._native = native

    def __getstate__(self) -> tuple[str, str, _native._Inputs]:
        path, text, inputs = self._native.origin()
        return str(path), text, inputs

    def __setstate__(self, origin: tuple[str, str, _native._Inputs]) -> None:
        self._native = _native.Model.parse(*origin)

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<blendc.Model {str(self._native.origin()[0])!r}>"

    @property
    def params(self) -> dict[str, float]:
        """The value of each param."""
        return dict(self._native.params())

    @property
    def materials(self) -> tuple[str, ...]:
        """The names of the materials, in the order of their declarations and of the tables' rows."""
        return tuple(self._native.names()[0])

    @property
    def pools(self) -> tuple[str, ...]:
        """The names of the pools."""
        return tuple(self._native.names()[1])

    @property
    def products(self) -> tuple[str, ...]:
        """The names of the products."""
        return tuple(self._native.names()[2])

    @property
    def attributes(self) -> tuple[str, ...]:
        """The names of the attributes."""
        return tuple(self._native.names()[3])

    @property
    def tables(self) -> list[dict[str, Any]]:
        """How each table was read, as `blendc check --tables` shows it.

        Each has its `path`, `sheet`, `other_sheets`, `range`, `transposed`, `header_row` and `rows_read`; its
        `columns`, with `heading`, `role` and `detail`; and its `skipped_rows`, with `number`, `text` and `reason`.
        """
        return self._native.tables()

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is likely a mistake, such as a material that nothing uses."""
        return diagnostics(self._native.warnings())

    def replace(
        self,
        *,
        tables: Mapping[str, _frames.Table] | None = None,
        params: Mapping[str, float] | None = None,
    ) -> Model:
        """The same model with some other tables or params, as for `load`. No file is read again."""
        model, known = Model(self._native.replace(_inputs(tables, params))), self.warnings
        warn(warning for warning in model.warnings if warning not in known)
        return model

    def solve(
        self,
        *,
        time_limit: float = 60,
        gap: float = 1e-4,
        threads: int | None = None,
        seed: int = 0,
        start: AnyRecipe | None = None,
        method: Method = "auto",
        solver: Solver | None = None,
        solver_path: AnyPath | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """Searches for the best recipe, and for a bound on how much better any other could be.

        Other Python threads run meanwhile. Ctrl-C ends the search with its best recipe, and sets `interrupted`
        in the result; a second one raises `KeyboardInterrupt`.

        Args:
            time_limit: Seconds of wall clock.
            gap: Stop once |bound - objective| / |objective| is at most this.
            threads: By default, one for each core.
            seed: The seed of the random choices of the search.
            start: A recipe, or its file, to continue from. It need not be feasible.
            method: "paper" runs the paper's algorithms.
            solver: The solver of MILP stages. All but "highs" run as separate programs.
            solver_path: That program, if it is not on PATH.
            progress: Called on this thread when the recipe or the bound improves. If it returns `True`, the
                search ends as on Ctrl-C. If it raises an exception, so does `solve`.
        """
        options = self._options(time_limit, gap, threads, seed, start, method, solver, solver_path)
        found = Result(self._native.solve(options, _callback(progress)), time_limit)
        warn(found.warnings)
        return found

    def sweep(
        self,
        param: str,
        values: Iterable[float],
        *,
        time_limit: float = 60,
        gap: float = 1e-4,
        threads: int | None = None,
        seed: int = 0,
        start: AnyRecipe | None = None,
        method: Method = "auto",
        solver: Solver | None = None,
        solver_path: AnyPath | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> Sweep:
        """Solves at each value of one param or figure, each from the recipe before.

        The keywords are those of `solve`. The time limit is for the whole sweep, and a value that is not reached
        has the status "unknown". So has one at which the model has an error, which is also issued as a warning.
        """
        values = [float(value) for value in values]
        options = self._options(time_limit, gap, threads, seed, start, method, solver, solver_path)
        fields, faults = self._native.sweep(param, values, options, _callback(progress))
        errors = {value: error(remarks) for value, remarks in zip(values, faults) if remarks}
        sweep = Sweep(Documents.of(fields), errors)
        warn([*sweep.warnings, *(failure.diagnostics[0] for failure in errors.values())])
        return sweep

    def verify(self, recipe: AnyRecipe | None) -> Verification:
        """Recomputes a recipe, or the recipe in a JSON file, from its decisions, and checks every limit.

        Raises:
            ValueError: For `None`, the `recipe` of a search that found none.
        """
        if recipe is None:
            raise ValueError("there is no recipe to verify; see the status of the result")
        return Verification(Documents.of(self._native.verify(self._json(recipe))))

    def batch(self, recipe: AnyRecipe | None, *, size: float, step: float | str) -> Batch:
        """Rounds a recipe to a sheet for the mixer, for each pool and product in use.

        Args:
            recipe: A recipe, or its JSON file.
            size: What the amounts of each sheet sum to.
            step: Each amount is a whole number of these. The name of a linear attribute gives each material its own.

        Raises:
            Error: With the code "batch-impossible" if it is proven that a sheet cannot meet its limits, or
                "batch-not-found" if the search gave up.
            ValueError: For `None`, the `recipe` of a search that found none.
        """
        if recipe is None:
            raise ValueError("there is no recipe to round; see the status of the result")
        batch = Batch(Documents.of(self._native.batch(self._json(recipe), size, step)))
        warn(batch.warnings)
        return batch

    def compile(
        self,
        stage: Stage = "tight",
        *,
        at: AnyRecipe | None = None,
        tighten: float | None = None,
        pieces: int = 7,
        pool_pieces: int = 5,
        levels: int = 5,
    ) -> Compiled:
        """Builds a stage for another solver. docs/mathematics.md states each.

        Args:
            stage: A relaxation ("mccormick", "piecewise", "tight"), an approximation ("lap"), or a model with
                quadratic rows ("nlap", "exact").
            at: The point at which "lap" is linearised, and the recipe that "tight" and `tighten` tighten against.
            tighten: For "tight", "piecewise" and "exact", search for about so many seconds, and write what is
                proven into the file. The effort is counted in operations, so the file is the same on every run.
                By default only "tight" searches, briefly and only where volumes are free; 0 turns that off.
            pieces: For "piecewise", the pieces of each variable in an attribute.
            pool_pieces: For "piecewise", the pieces of each product's share of a pool.
            levels: For "lap" and "nlap", the levels of that share.
        """
        keywords = {"stage": stage, "pieces": pieces, "pool_pieces": pool_pieces, "levels": levels}
        native = self._native.compile({**keywords, "tighten": tighten, "at": None if at is None else self._json(at)})
        warn(diagnostics(native.warnings()))
        return Compiled(native)

    def read(self, compiled: AnyPath, solution: AnyPath, *, polish: bool = False) -> Reading:
        """Turns another solver's solution back into the model's terms.

        Args:
            compiled: The file that `Compiled.write` wrote. Only its side file is read.
            solution: What HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX wrote, or any solver's `.sol` of an `.nl` file.
            polish: Go on from the point to a verified recipe that is locally optimal.
        """
        reading = Reading(Documents.of(self._native.read(compiled, solution, polish)))
        warn(reading.warnings)
        return reading

    def _json(self, recipe: AnyRecipe) -> str:
        if isinstance(recipe, Mapping):
            # NumPy's numbers are not JSON's.
            return json.dumps(dict(recipe), default=float)
        return self._native.load_recipe(recipe)

    def _options(
        self,
        time_limit: float,
        gap: float,
        threads: int | None,
        seed: int,
        start: AnyRecipe | None,
        method: Method,
        solver: Solver | None,
        solver_path: AnyPath | None,
    ) -> dict[str, Any]:
        return {
            "time_limit": time_limit,
            "gap": gap,
            "threads": threads,
            "seed": seed,
            "start": None if start is None else self._json(start),
            "method": method,
            "solver": solver,
            "solver_path": solver_path,
        }


class Compiled:
    """One stage of a model, from `Model.compile`."""

    def __init__(self, native: _native.Compiled) -> None:
        self._native = native

    def write(self, path: AnyPath) -> None:
        """Writes the file, and beside it the side file that `Model.read` needs.

        The path ends in `.mps`, `.lp` or `.nl`, with or without `.gz`. An MPS file is always a minimisation.
        """
        self._native.save(path)

    def to_text(self, format: Literal["mps", "lp", "nl"] = "lp") -> str:
        """The content of the file."""
        return self._native.text(format)
