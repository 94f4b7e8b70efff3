"""The parts of a grammar.

A *form* is one way to make a node: a record, a tuple, a list, or a plain value. It has numbers of
its own, and a *slot* for each subtree. A *sort* lists the forms that may stand in a slot, as a
union does.
"""

from functools import cached_property
from typing import Literal, TypeAlias, TypeVar

import attrs

from genfold.spaces.mixed import Mixed

_Part = TypeVar("_Part")

Kind: TypeAlias = Literal["record", "tuple", "list", "value"]
Numbers: TypeAlias = tuple[float, ...]
Node: TypeAlias = tuple[int, Numbers]  # the place of its form in the grammar, and its own numbers
Nodes: TypeAlias = tuple[Node, ...]
Sort: TypeAlias = tuple[
    tuple[int, float], ...
]  # forms, each with the most records that it may hold

ROOT = 0  # the sort of a whole value


@attrs.frozen
class Form:
    """A list has one slot for all its items, and its one number is its length."""

    kind: Kind
    name: str  # of a record
    fields: tuple[str, ...]  # each is a number if a gene has its name, and else the next slot
    numbers: Mixed
    slots: tuple[int, ...]  # their sorts

    @cached_property
    def is_number(self) -> tuple[bool, ...]:
        names = {gene.name for gene in self.numbers.genes}
        return tuple(field in names for field in self.fields)

    @cached_property
    def lengths(self) -> range:
        """Say how many items or fields it may have."""
        if self.kind != "list":
            return range(len(self.fields), len(self.fields) + 1)
        return range(int(self.numbers.genes[0].low), int(self.numbers.genes[0].high) + 1)

    @cached_property
    def ordered(self) -> list[int]:
        """List those of its numbers that can move by a step: no choice, and no list's length."""
        genes = () if self.kind == "list" else self.numbers.genes
        return [place for place, gene in enumerate(genes) if not gene.choices]

    def in_order(self, numbers: list[_Part], subtrees: list[_Part]) -> list[_Part]:
        """Give what stands in each field, or a list's items."""
        if self.kind == "list":
            return subtrees
        if not (numbers and subtrees):
            return numbers or subtrees
        own, below = iter(numbers), iter(subtrees)
        return [next(own if is_number else below) for is_number in self.is_number]
