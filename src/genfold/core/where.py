"""`where`: a cheap test. What fails it is never asked for, and spends no budget."""

import math
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.types import Ints, Mask
from genfold.checks.errors import BadValueError, warn
from genfold.core.brood import Brood, Learning
from genfold.core.learning import Propose
from genfold.core.repair import repair_children
from genfold.core.state import Memory
from genfold.problems.problem import Problem, scored_for
from genfold.problems.where_and_repair import fit_to_ask_again, passes, repaired
from genfold.records.joining import pooled
from genfold.records.population import G, Population, stacked
from genfold.records.scored import Scored, calls_for, with_origin, with_scores
from genfold.roles.shapes import Breed
from genfold.sources.source import S
from genfold.spaces import Mixed, Shares, has_at_most

_MOST_DRAWN, _DRAWN_AT_ONCE = 20_000, 1_000  # random chromosomes, in the search for some that pass
_PROPOSALS = 20  # in a row that may fail whole, before the generation goes without them


@attrs.frozen
class KeepToWhere(Generic[G]):
    """Put a chromosome that passes in the place of each child that fails.

    A learner hears that those children have no score, and so learns where the edge is.
    """

    propose: Propose[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        is_allowed = passes(brood.problem.where, brood.children)
        for _ in range(0 if brood.before and brood.before.idle else _PROPOSALS):
            if is_allowed.any() or brood.elders is None:
                break
            brood = self._proposed_again(brood, breed)
            is_allowed = passes(brood.problem.where, brood.children)
        return brood if is_allowed.all() else _replacing(brood, is_allowed)

    def _proposed_again(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        assert brood.before  # whose population the elders are
        failed = _unscored(brood.problem, brood.children)
        memory = brood.memory.learn(with_origin(failed, 0)) if brood.memory else None
        state = attrs.evolve(brood.before, source=brood.source, memory=memory)
        children, memory, source = self.propose(state, breed)
        again = Brood.of(brood.problem, brood.before, children, source, memory)
        return repair_children(again, breed) if brood.problem.repair else again


def _replacing(brood: Brood[G, S], is_allowed: Mask) -> Brood[G, S]:
    """Each child keeps its place, for some operators pair a child with the elder of its place."""
    (failing,), rows = (~is_allowed).nonzero(), np.arange(len(is_allowed))
    elders = fit_to_ask_again(brood.problem, brood.elders.population) if brood.elders else None
    if elders and (others := _passing(brood.problem, elders)):
        source, rows[failing] = brood.source, len(rows) + failing % len(others)
    else:
        others, source = _drawn(brood, len(failing))
        rows[failing] = len(rows) + np.arange(len(failing)) % len(others)
    children = stacked(brood.children, others).take(rows)
    memory = brood.memory and _HearsOfFailures(brood.memory, brood.problem, brood.children, failing)
    return attrs.evolve(brood, children=children, candidates=children, source=source, memory=memory)


def _drawn(brood: Brood[G, S], count: int) -> tuple[Population[G], S]:
    """Draw chromosomes that pass. If too few do, those that are known to pass serve again."""
    problem, source, found, tries = brood.problem, brood.source, brood.children[:0], 0
    while len(found) < count and tries < _MOST_DRAWN:
        drawn, source = problem.space.sample(max(count, min(tries, _DRAWN_AT_ONCE)), source)
        found = stacked(found, _passing(problem, repaired(problem, drawn)))
        tries += len(drawn)
    known = stacked(brood.children, brood.before.population) if brood.before else brood.children
    others = stacked(found, _passing(problem, known))
    fault = f"none of {tries:,} random chromosomes passes where"
    if not others:
        raise BadValueError(f"{fault}: {_cure(problem.space)}")
    if not found and not has_at_most(problem.space, _MOST_DRAWN):
        warn(f"{fault}, so the search may find few that do: {_cure(problem.space)}")
    return others, source


def _cure(space: object) -> str:
    parts = [space, *(block.space for block in (space.blocks if isinstance(space, Mixed) else ()))]
    of_shares = "For numbers that add up to 1, use Shares"
    if any(isinstance(part, Shares) for part in parts):
        of_shares = (
            "A random share is never exactly 0. To use only 3 of n parts, give a record one field "
            "of Subsets(n, 3) and one of Shares(3)"
        )
    return (
        "narrow the ranges, or state the constraint as violations in an Outcome, which lead the "
        f"search toward it. {of_shares}"
    )


@attrs.frozen
class _HearsOfFailures(Generic[G]):
    """A memory between `ask` and `tell`. It is told of the children that it proposed."""

    memory: Learning[G]
    problem: Problem[G]
    proposed: Population[G]
    failing: Ints

    def learn(self, children: Scored[G]) -> Memory[G] | None:
        failing, rows = self.failing[self.failing < len(children)], np.arange(len(children))
        rows[failing] = len(children) + np.arange(len(failing))
        unscored = _unscored(self.problem, self.proposed.take(failing))
        population = stacked(children.population, unscored.population).take(rows)
        heard = with_scores(population, pooled(children, unscored), rows)
        return self.memory.learn(with_origin(heard, calls_for(children)))


def _passing(problem: Problem[G], population: Population[G]) -> Population[G]:
    return population.take(np.flatnonzero(passes(problem.where, population)))


def _unscored(problem: Problem[G], population: Population[G]) -> Scored[G]:
    return scored_for(problem, population, [math.nan] * len(population))
