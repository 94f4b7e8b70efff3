"""The laws of the roles. Each function tries one example, and raises `BrokenLaw` at a fault."""

import pickle
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import zip_longest

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored
from genfold.roles.shapes import Survival
from genfold.sources.replay import Recording, Scripted, ScriptError
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.spaces.base import admitted
from genfold.testing.wrappers import Watched

_ENOUGH = 3  # chromosomes; an operator may decline fewer
_PURE = "the same input and the same source give the same result"
_NO_HIDDEN_RANDOMNESS = "take all randomness from the source, and keep no state between calls"


class BrokenLaw(Exception):
    def __init__(self, law: str, fault: str) -> None:
        super().__init__(f"{law}.\nBut {fault}.")
        self._law, self._fault = law, fault

    def of(self, subject: str) -> "BrokenLaw":
        """Give the same law for something that is no operator."""
        return BrokenLaw(self._law.replace("an operator", subject), self._fault)


class Declined(Exception):
    """The operator has refused a population that is too small for it, which breaks no law."""


def varied(
    operator: Callable[..., object],
    space: Space[G],
    given: Population[G] | Scored[G],
    source: RandomSource,
    keeps_size: bool,
) -> Population[G]:
    """Try the laws of every operator that draws, and give what it made."""
    notes: list[int] = []
    with no_global_draws(), _may_decline(len(given)):
        made, later = _applied(operator, given, Watched(Recording(source), notes))
        if not made and len(given) < _ENOUGH:
            raise Declined
    if keeps_size and len(made) != len(given):
        raise BrokenLaw(
            "as many chromosomes come out as went in",
            f"{len(given)} went in and {len(made)} came out. If meant, say keeps_size=False",
        )
    _in_space(space, made)
    if notes != list(range(len(notes))):
        raise BrokenLaw(
            "each draw comes from the source that the draw before handed back",
            "it drew twice from one source, which gives the same random numbers again",
        )
    if not (isinstance(later, Watched) and later.depth == len(notes)):
        raise BrokenLaw(
            "an operator hands back the source that its last draw gave",
            "it handed back an old source or another one, so later draws would repeat its own",
        )
    script = Scripted(later.source.draws)
    try:
        repeats = [_applied(operator, given, it)[0] for it in (source, script)]
    except ScriptError:
        raise BrokenLaw(_PURE, f"it drew otherwise next time: {_NO_HIDDEN_RANDOMNESS}") from None
    for again in repeats:
        if again != made:
            raise BrokenLaw(_PURE, f"{_difference(made, again)}: {_NO_HIDDEN_RANDOMNESS}")
    return made


def only_copies(given: Population[G], parents: Population[G]) -> None:
    known = set(gene_tuples(given))
    if invented := [genes for genes in gene_tuples(parents) if genes not in known]:
        raise BrokenLaw(
            "a selection only copies chromosomes of the population",
            f"it invented {brief(invented[0])}",
        )


def survives(survive: Survival[G], space: Space[G], elders: Scored[G], children: Scored[G]) -> None:
    with no_global_draws(), _may_decline(len(elders)):
        survivors = survive(elders, children)
    if not isinstance(survivors, Scored):
        raise BrokenLaw("a survival returns a Scored", f"it returned {brief(survivors)}")
    _in_space(space, survivors.population)
    if len(survivors) != len(elders):
        raise BrokenLaw(
            "there are as many survivors as elders",
            f"{len(elders)} elders and {len(children)} children gave {len(survivors)} survivors",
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


def _applied(
    operator: Callable[..., object], given: Population[G] | Scored[G], source: RandomSource
) -> tuple[Population[G], RandomSource]:
    try:
        result = operator(given, source)
    except AttributeError as error:
        if error.obj is not source and not isinstance(error.obj, Watched):
            raise
        raise BrokenLaw(
            "an operator asks its source only for uniforms and integers, which every source has",
            f"it asked for {error.name}",
        ) from None
    match result:
        case tuple((Population() as made, later)):
            return made, later
        case tuple((np.ndarray(), _)):
            fault = "it returned an array: wrap that in gf.Population"
        case _:
            fault = f"it returned {brief(result)}"
    raise BrokenLaw("an operator returns a Population and the next source", fault)


def _difference(first: Population[G], second: Population[G]) -> str:
    pairs = zip_longest(gene_tuples(first), gene_tuples(second))
    one, other = next((pair for pair in pairs if pair[0] != pair[1]), (first, second))
    return f"it gave {brief(one)}, and next time {brief(other)} in its place"


@contextmanager
def _may_decline(size: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if size < _ENOUGH:
            raise Declined from error
        raise


@contextmanager
def no_global_draws(subject: str = "an operator") -> Iterator[None]:
    """Refuse any use of `random` or `numpy.random`.

    Hypothesis seeds both for each example, so comparing results would miss it.
    """

    def states() -> object:
        return random.getstate(), pickle.dumps(np.random.get_state())

    before = states()
    yield
    if states() != before:
        raise BrokenLaw(
            f"{subject} leaves the global generators alone",
            f"it used random or numpy.random: {_NO_HIDDEN_RANDOMNESS}",
        )


def _in_space(space: Space[G], made: Population[G]) -> None:
    try:
        admitted("what it returned", space, made)
    except BadValueError as error:
        raise BrokenLaw("every chromosome lies in the space", f"see {error}") from None


def _pairs(scored: Scored[G]) -> set[tuple[tuple[G, ...], str]]:
    scores = map(repr, scored.scores.tolist())  # so that NaN equals itself
    return set(zip(gene_tuples(scored.population), scores, strict=True))
