"""The laws of the roles. Each function tries one example, and raises `BrokenLaw` at a fault."""

import pickle
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self, TypeVar

import attrs
import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored
from genfold.roles.shapes import Survival
from genfold.sources.replay import Recording, Scripted, ScriptError
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.spaces.base import admitted

_Given = TypeVar("_Given")

_PURE = "the same input and the same source give the same result"
_NO_HIDDEN_RANDOMNESS = "take all randomness from the source, and keep no state between calls"


class BrokenLaw(Exception):
    def __init__(self, law: str, fault: str) -> None:
        super().__init__(f"{law}.\nBut {fault}.")


@attrs.frozen
class _Watched:
    """A source that notes each draw: how many came before it, in the line that led to it."""

    source: Recording[RandomSource]
    notes: list[int]
    depth: int = 0

    def uniforms(self, count: int) -> tuple[Floats, Self]:
        draws, source = self.source.uniforms(count)
        return draws, self._after(source, count)

    def integers(self, low: int | Ints, high: int | Ints, count: int) -> tuple[Ints, Self]:
        draws, source = self.source.integers(low, high, count)
        return draws, self._after(source, count)

    def _after(self, source: Recording[RandomSource], count: int) -> Self:
        if not count:
            return self
        self.notes.append(self.depth)
        return attrs.evolve(self, source=source, depth=self.depth + 1)


def varied(
    operator: Callable[[_Given, RandomSource], tuple[Population[G], RandomSource]],
    space: Space[G],
    given: _Given,
    source: RandomSource,
) -> Population[G]:
    """Try the laws of every operator that draws, and give what it made."""
    notes: list[int] = []
    with _no_global_draws():
        made, later = operator(given, _Watched(Recording(source), notes))
    _in_space(space, made)
    if notes != list(range(len(notes))):
        raise BrokenLaw(
            "each draw comes from the source that the draw before handed back",
            "it drew twice from one source, which gives the same random numbers again",
        )
    if not (isinstance(later, _Watched) and later.depth == len(notes)):
        raise BrokenLaw(
            "an operator hands back the source that its last draw gave",
            "it handed back an old source or another one, so later draws would repeat its own",
        )
    try:
        repeats = [operator(given, it)[0] for it in (source, Scripted(later.source.draws))]
    except ScriptError:
        raise BrokenLaw(_PURE, f"it drew otherwise next time: {_NO_HIDDEN_RANDOMNESS}") from None
    for again in repeats:
        if again != made:
            raise BrokenLaw(_PURE, f"it gave {made} and then {again}: {_NO_HIDDEN_RANDOMNESS}")
    return made


def keeps_its_size(given: Population[G], made: Population[G]) -> None:
    if len(made) != len(given):
        raise BrokenLaw(
            "as many chromosomes come out as went in",
            f"{len(given)} went in and {len(made)} came out. If meant, say keeps_size=False",
        )


def only_copies(given: Population[G], parents: Population[G]) -> None:
    known = set(gene_tuples(given))
    if invented := [genes for genes in gene_tuples(parents) if genes not in known]:
        raise BrokenLaw(
            "a selection only copies chromosomes of the population",
            f"it invented {brief(invented[0])}",
        )


def survives(survive: Survival[G], space: Space[G], elders: Scored[G], children: Scored[G]) -> None:
    with _no_global_draws():
        survivors = survive(elders, children)
    if not isinstance(survivors, Scored):
        raise BrokenLaw("a survival returns a Scored", f"it returned {brief(survivors)}")
    _in_space(space, survivors.population)
    if len(survivors) != len(elders):
        raise BrokenLaw(
            "there are as many survivors as elders",
            f"there were {len(elders)} elders and {len(survivors)} survivors",
        )
    if strangers := _pairs(survivors) - _pairs(elders) - _pairs(children):
        genes, score = min(strangers)
        raise BrokenLaw(
            "each survivor is an elder or a child, with the score that it came with",
            f"{brief(genes)} did not come with the score {score}",
        )
    if survivors.maximize != elders.maximize:
        raise BrokenLaw(
            "the survivors' scores go the same way as the elders'",
            f"they have maximize={survivors.maximize}: give them elders.maximize",
        )
    if (again := survive(elders, children)) != survivors:
        raise BrokenLaw(
            "the same elders and children give the same survivors",
            f"it gave {survivors} and then {again}: a survival may use no randomness",
        )


@contextmanager
def _no_global_draws() -> Iterator[None]:
    """Hypothesis seeds these two for each example, so a draw that seldom matters might never."""

    def states() -> object:
        return random.getstate(), pickle.dumps(np.random.get_state())

    before = states()
    yield
    if states() != before:
        raise BrokenLaw(_PURE, f"it drew from random or numpy.random: {_NO_HIDDEN_RANDOMNESS}")


def _in_space(space: Space[G], made: Population[G]) -> None:
    try:
        admitted("what it returned", space, made)
    except BadValueError as error:
        raise BrokenLaw("every chromosome lies in the space", f"see {error}") from None


def _pairs(scored: Scored[G]) -> set[tuple[tuple[G, ...], str]]:
    scores = map(repr, scored.scores.tolist())  # so that NaN equals itself
    return set(zip(gene_tuples(scored.population), scores, strict=True))
