"""Stages decide who gets a call of the objective. Each takes a brood, and gives a brood.

`stages_for` chooses them once for an algorithm, and no stage knows which others there are.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, Protocol, TypeAlias

import attrs

from genfold.arrays.blocks import BLOCK_GENES
from genfold.core.archive.cache import Cache
from genfold.core.brood import Brood, Unchanged
from genfold.core.budget import Budget
from genfold.core.learning import Propose
from genfold.core.state import Maker, archive_of, memory_for
from genfold.core.tuning import Tuning
from genfold.problems.problem import Problem, is_equation, no_objective
from genfold.problems.where_and_repair import fit_to_ask_again
from genfold.records.population import G, Population, stacked
from genfold.roles.shapes import Breed
from genfold.sources.source import S
from genfold.spaces.kinds import is_trees

Scoring: TypeAlias = Literal["new", "children", "all"]

_BREEDINGS = 4  # tries to get new children from the operators, before random ones are drawn
_DRAWINGS = 30  # enough to find the last chromosome of a small space, nearly always
_RESCORE_EVERY = 3  # generations


class Stage(Protocol[G]):
    """A stage that wants more children can get them from `breed`."""

    def __call__(self, brood: Brood[G, S], breed: Breed[G], /) -> Brood[G, S]: ...


def stages_for(
    problem: Problem[G],
    tuning: Tuning,
    propose: Propose[G],
    scoring: Scoring,
    budget: Budget,
    maker: Maker,
) -> tuple[Stage[G], ...]:
    """List an algorithm's stages, in the order in which a brood goes through them."""
    stages: list[Stage[G]] = []
    if problem.repair is not None:
        from genfold.core.repair import repair_children  # which few programs need to load

        stages.append(repair_children)
    if problem.where is not None:
        from genfold.core.where import KeepToWhere  # likewise

        stages.append(KeepToWhere(propose))
    if scoring == "new":
        stages.append(skip_known)
    if scoring == "new" and tuning.may_cache and _may_chase_noise(problem, budget):
        from genfold.core.recheck import RecheckTheBest  # which the paper's algorithm need not load

        stages.append(RecheckTheBest(maker))
    if scoring == "all":
        stages.append(RescoreElders(budget, maker))
    if budget != Budget():
        stages += [StandStillWhenSpent(budget), AtMost(budget), AtLeast(budget)]
    return tuple(stages)


def _may_chase_noise(problem: Problem[G], budget: Budget) -> bool:
    """It may, if no limit ends the run, and its scores come from a function of the user's."""
    is_endless = budget.calls == budget.chromosomes == math.inf
    return is_endless and problem.objective is not no_objective and not is_equation(problem)


def skip_known(brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
    """Call for no child that is in the cache, or is a copy of an elder or an earlier child."""
    return brood.reusing(archive_of(brood.before).cache if brood.before else Cache())


@attrs.frozen
class RescoreElders:
    """Score the elders again, as a noisy objective needs.

    If the batch has no room for children beside them, they get a generation of their own.
    """

    budget: Budget
    maker: Maker

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        if brood.elders is None or brood.before is None:
            return brood
        elders = archive_of(brood.before).top.to_rescore(brood.elders.population)
        elders = fit_to_ask_again(brood.problem, elders)
        if brood.size < self.budget.most_calls(brood.before):
            candidates = stacked(elders, brood.candidates)
            return attrs.evolve(brood, candidates=candidates, rescored_count=brood.size)
        if brood.size >= self.budget.batch and brood.generation % _RESCORE_EVERY == 0:
            memory = Unchanged(memory_for(self.maker, brood.before))
            return attrs.evolve(brood, candidates=elders, children=elders, memory=memory)
        return brood


@attrs.frozen
class StandStillWhenSpent:
    """With no call left, the population takes the place of its children, and so stays as it is."""

    budget: Budget

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        if brood.before is None or self.budget.calls_left(brood.before):
            return brood
        # No learner proposed these, so none may take their scores for those of its own children.
        idle = attrs.evolve(brood, children=brood.before.population, elders=None, memory=None)
        return idle.reusing(Cache())


@attrs.frozen
class AtMost:
    """Drop children at the end, until the budget and the batch allow their calls."""

    budget: Budget

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        most = self.budget.most_calls(brood.before)
        return brood.limited_to(int(most)) if len(brood.candidates) > most else brood


@attrs.frozen
class AtLeast:
    """Add children at the end, until they fill the batch or no more can be found."""

    budget: Budget

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        least = self.budget.least_calls(brood.before)
        supplies = _supplies(brood, breed, missing=least - len(brood.candidates))
        while len(brood.candidates) < least and (supply := next(supplies, None)):
            more, source = supply(brood.source)
            brood = attrs.evolve(brood.extended(more, least), source=source)
        return brood


def _supplies(
    brood: Brood[G, S], breed: Breed[G], missing: int
) -> Iterator[Callable[[S], tuple[Population[G], S]]]:
    """The operators get a few tries, and then ever more chromosomes are drawn at random."""
    if brood.elders:
        yield from [partial(breed, brood.elders)] * _BREEDINGS
    space, has_failed_before = brood.problem.space, brood.before and brood.before.idle
    drawings = _DRAWINGS // 2 if is_trees(space) else _DRAWINGS  # each is grown by itself
    for doublings in range(1 if has_failed_before else drawings):
        count = min(missing << doublings, BLOCK_GENES // space.length)
        yield partial(space.sample, max(missing, count))
