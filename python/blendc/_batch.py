"""Sheets for the mixer."""

from __future__ import annotations

from typing import Any

from ._report import Documents, Report


class Batch(Report):
    """A recipe, rounded to a sheet for each pool and product in use. Its page is the one to print.

    Attributes:
        pools: For each pool in use, the amount of each thing that goes in, by name.
        products: The same for each product that is made.
        rounding_cost: By how much the objective is worse if the recipe's volumes are made from these sheets.
        shared_limits: Each limit on several blends that the rounding moves, with its `value`, its
            `recipe_value`, and whether it `holds`.
        minimal: Whether it is proven that no batches of the same ingredients move the fractions less.
        recipe: The recipe with the fractions of the sheets, which `Model.verify` takes.
    """

    def __init__(self, documents: Documents) -> None:
        super().__init__(documents)
        fields = self.to_dict()
        self.pools = _amounts(fields["pools"])
        self.products = _amounts(fields["products"])
        self.rounding_cost: float | None = fields["rounding_cost"]
        self.shared_limits: list[dict[str, Any]] = fields["shared_limits"]
        self.minimal: bool = fields["minimal"]
        self.recipe: dict[str, Any] = fields["recipe"]

    def __repr__(self) -> str:
        return f"<blendc.Batch of {len(self.pools) + len(self.products)} sheets: rounding_cost={self.rounding_cost}>"


def _amounts(sheets: dict[str, Any]) -> dict[str, dict[str, float]]:
    return {name: sheet["amounts"] for name, sheet in sheets.items()}
