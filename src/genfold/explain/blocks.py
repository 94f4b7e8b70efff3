"""The blocks that a lesson is made of, whether it is shown as text, a page or in a notebook."""

import math
from typing import Literal, TypeAlias

import attrs

from genfold.records.population import Population


@attrs.frozen
class Heading:
    level: Literal[1, 2, 3]
    text: str


@attrs.frozen
class Strip:
    """A chromosome. Its first `cut` genes are from its first parent, if it has been crossed."""

    genes: tuple[int, ...]
    cut: int | None = None
    mutated: frozenset[int] = frozenset()
    is_bits: bool = False  # which are written side by side


Cell: TypeAlias = str | Strip


@attrs.frozen
class Table:
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    align: str  # "<" or ">" for each column


@attrs.frozen
class Wheel:
    """The roulette wheel, and the table of what its spins picked."""

    cumulative: tuple[float, ...]
    spins: tuple[float, ...]
    picks: Table


@attrs.frozen
class Key:
    """The place for a rendering to explain its own marks."""

    marks: Literal["parents", "mutations"]


Block: TypeAlias = Heading | str | Table | Wheel | Key


KEYS = {"parents": "A bar | marks the cut.", "mutations": "A star * marks a mutated gene."}


def cell_text(cell: Cell) -> str:
    """Write a cell with no colour, but with the marks that `KEYS` explains."""
    if isinstance(cell, str):
        return cell
    genes = [f"{gene}{'*' * (column in cell.mutated)}" for column, gene in enumerate(cell.genes)]
    comma, bar, brackets = ("", "|", "{}") if cell.is_bits else (", ", " | ", "({})")
    if cell.cut and cell.cut < len(genes):
        return brackets.format(bar.join(map(comma.join, (genes[: cell.cut], genes[cell.cut :]))))
    return brackets.format(comma.join(genes))


def numbered(header: tuple[str, ...], align: str, *columns: list[str] | list[Strip]) -> Table:
    numbers = [str(row + 1) for row in range(len(columns[0]))]
    return Table(header, tuple(zip(numbers, *columns, strict=True)), align)


def strips(population: Population[int]) -> list[Strip]:
    return [Strip(member.genes) for member in population]


def with_decimals(number: float) -> str:
    if not math.isfinite(number):
        return "undefined"
    is_readable = number == 0 or 0.00005 <= abs(number) < 1e15
    return f"{number:.4f}" if is_readable else f"{number:.4e}"


def as_number(number: float) -> str:
    """Write a whole number without decimals."""
    is_whole = float(number).is_integer() and abs(number) < 1e15
    return str(int(number)) if is_whole else with_decimals(number)
