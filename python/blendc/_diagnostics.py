"""Errors and warnings."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning.

    Attributes:
        code: A stable name for the kind of fault, as listed in docs/diagnostics.md.
        message: The cause in one sentence.
        hint: What to do about it.
        path: The model or the table that it points into.
        line: The line that it points at, counted from 1.
        text: All of it, with the source lines, as the command prints it.
        severity: "error" or "warning".
        column: Where in the line the marked text starts, in characters and counted from 1. In a model, that is
            in the file as it was saved; in a table, in the line that `text` shows.
        end_line: The line on which the marked text ends.
        end_column: The column after its last character.
    """

    code: str
    message: str
    hint: str | None
    path: Path | None
    line: int | None
    text: str
    severity: Literal["error", "warning"] = "error"
    column: int | None = None
    end_line: int | None = None
    end_column: int | None = None

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """A model, a table, a recipe or an option was refused, or a solver failed.

    An infeasible model is no error, but a status. `diagnostics` holds every error that was found; `code`,
    `message`, `hint`, `path` and `line` are those of the first.
    """

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)
        first = self.diagnostics[0]
        self.code, self.message, self.hint = first.code, first.message, first.hint
        self.path, self.line = first.path, first.line

    def __str__(self) -> str:
        return "\n\n".join(diagnostic.text for diagnostic in self.diagnostics)


class ModelWarning(UserWarning):
    """What is likely a mistake. Its `diagnostic` is also among the `warnings` of the model or the result."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def diagnostics(remarks: Iterable[Mapping[str, Any]]) -> tuple[Diagnostic, ...]:
    return tuple(Diagnostic(**fields) for fields in remarks)


def error(remarks: Iterable[Mapping[str, Any]]) -> Error:
    """What the native module raises."""
    return Error(diagnostics(remarks))


def warn(found: Iterable[Diagnostic]) -> None:
    """For a public function, whose caller is then shown as the place."""
    for diagnostic in found:
        warnings.warn(ModelWarning(diagnostic), stacklevel=3)
