"""What a model gives back."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from . import _native
from ._diagnostics import Diagnostic, Error, diagnostics
from ._report import Documents, Grid, Report, by_name, grid_of, grid_of_entries

Recipe = dict[str, Any]
"""The recipe JSON of docs/commands.md, parsed."""

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

LIMIT = ["text", "file", "line", "relation", "limit"]

# These are complete before the prices are known.
RECIPE_TABLES = ("compositions", "flows", "pools", "products", "attributes", "variables", "contributions")


@dataclass(frozen=True)
class Progress:
    """The state of a running search.

    Attributes:
        seconds: The time since this search began.
        objective: The objective of the best verified recipe so far.
        bound: No recipe has a better objective.
        gap: |bound - objective| / |objective|.
        value: In a sweep, the value of the param that this search is for.
    """

    seconds: float
    objective: float | None
    bound: float | None
    gap: float | None
    value: float | None


class Result(Report):
    """What a search found.

    Prices, or the conflict of an infeasible model, take time. They are worked out when something first needs
    them, within the time limit once more: `prices`, `entry_costs`, `cost_ranges`, `conflict`, the tables that show
    them, the text, the JSON, the page, and pickling.

    Attributes:
        status: "optimal" within the gap, "feasible", "infeasible" (proven) or "unknown".
        objective: The objective of the best recipe.
        bound: No recipe of the true, nonlinear model has a better objective.
        solver_bound: A MILP solver's own bound, where that is better than `bound`. It is not proven.
        gap: |bound - objective| / |objective|, where that is finite.
        interrupted: Whether Ctrl-C or the progress callback ended the search.
    """

    status: Status
    objective: float | None
    bound: float | None
    solver_bound: float | None = None
    gap: float | None
    interrupted: bool

    def __init__(self, solution: _native.Solution, time_limit: float) -> None:
        self.status, self.objective, self.bound, self.gap, self.interrupted = solution.figures()
        self.solver_bound = solution.solver_bound()
        self._solution, self._time_limit = solution, time_limit
        self._warnings = diagnostics(solution.warnings())

    def _all(self) -> Documents:
        if not hasattr(self, "_documents"):
            self._documents = Documents.of(self._solution.explained(self._time_limit))
        return self._documents

    def __getstate__(self) -> dict[str, Any]:
        state = {"_documents": self._all(), "recipe": self.recipe, "_sheets": by_name(self._all().sheets)}
        return {name: value for name, value in vars(self).items() if name != "_solution"} | state

    def __repr__(self) -> str:
        return f"<blendc.Result {self.status}: objective={self.objective}, bound={self.bound}, gap={self.gap}>"

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What went wrong in the search without ending it."""
        return self._warnings

    @cached_property
    def recipe(self) -> Recipe | None:
        """The best recipe, which has passed the check of `Model.verify`, as in `recipe["products"][name]`."""
        return None if self.objective is None else dict(json.loads(self._solution.json()))

    @property
    def prices(self) -> list[dict[str, Any]] | None:
        """Each binding limit, with its `price`: the objective's change for each unit that its number rises.

        They hold for small changes. `None` without a recipe, or if the time did not suffice.
        """
        prices = self.to_dict()["prices"]
        return None if prices is None else [*prices["limits"], *prices["rules"]]

    @property
    def entry_costs(self) -> dict[str, float | None] | None:
        """For each unused material, the cost below which it would enter; `None` if no small change lets it in."""
        prices = self.to_dict()["prices"]
        return None if prices is None else dict(prices["entry_costs"])

    @property
    def cost_ranges(self) -> dict[str, dict[str, Any]] | None:
        """For each material in use, the costs from `lower` to `upper` over which the recipe stays.

        An open end is `None`. A range is `exact` for a linear model, and else holds against small changes only.
        """
        prices = self.to_dict()["prices"]
        return None if prices is None else dict(prices["cost_ranges"])

    @property
    def conflict(self) -> list[dict[str, Any]] | None:
        """For an infeasible model, limits and plant rules that cannot hold together.

        A limit's `move_to` is the number to which it alone would have to move to end this conflict.
        """
        conflict = self.to_dict()["conflict"]
        return None if conflict is None else [*conflict["limits"], *conflict["rules"]]

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `rows`, `to_pandas` and `to_polars` take: the CSV files, "prices" and "conflict"."""
        return tuple(dict.fromkeys(["compositions", *self._sheets, "prices", "conflict"]))

    @cached_property
    def _sheets(self) -> dict[str, str]:
        return by_name(self._solution.sheets())

    def _grid(self, table: str) -> Grid:
        if table == "prices":
            return grid_of_entries([*LIMIT, "price"], self.prices or [])
        if table == "conflict":
            return grid_of_entries([*LIMIT, "move_to"], self.conflict or [])
        return grid_of(self._sheets[table]) if table in RECIPE_TABLES else super()._grid(table)


class Verification(Report):
    """What the exact check says of a recipe. It is true if the recipe is feasible.

    Attributes:
        feasible: Whether nothing is broken.
        objective: Recomputed from the decisions alone.
        violations: For each broken limit, rule, route or sum: its `text`, `file`, `line`, `kind` and `value`.
    """

    def __init__(self, documents: Documents) -> None:
        super().__init__(documents)
        fields = self.to_dict()
        self.feasible: bool = fields["feasible"]
        self.objective: float | None = fields["objective"]
        self.violations: list[dict[str, Any]] = fields["violations"]

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        return f"<blendc.Verification: feasible={self.feasible}, objective={self.objective}>"

    @property
    def tables(self) -> tuple[str, ...]:
        """The one table is "violations"."""
        return ("violations",)

    def _grid(self, table: str) -> Grid:
        return grid_of_entries([*LIMIT, "kind", "value"], self.violations)


class Sweep(Report):
    """What was found at each value of a param. Its one table has a row for each.

    Attributes:
        points: For each value, the recipe JSON with its `value`, `status`, `objective`, `bound` and `gap`.
        errors: By value, why the model could not be built or solved there. Its status is then "unknown".
    """

    def __init__(self, documents: Documents, errors: dict[float, Error]) -> None:
        super().__init__(documents)
        self.points: list[Recipe] = self.to_dict()["points"]
        self.errors = errors

    def __repr__(self) -> str:
        return f"<blendc.Sweep of {len(self.points)} values>"


class Reading(Report):
    """Another solver's solution, in the model's terms.

    Attributes:
        recipe: The solver's point, or the recipe that polishing led to.
        feasible: Whether that meets the true model.
        stage_objective: At the solver's point, in the model's sense.
    """

    def __init__(self, documents: Documents) -> None:
        super().__init__(documents)
        self.recipe: Recipe = self.to_dict()
        self.feasible: bool = self.recipe["status"] == "feasible"
        self.stage_objective: float | None = self.recipe.pop("solution")["objective"]

    def __repr__(self) -> str:
        return f"<blendc.Reading: feasible={self.feasible}, stage_objective={self.stage_objective}>"
