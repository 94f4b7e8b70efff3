"""What `ask` gives: a generation's children, and the candidates among them that need scores."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Generic, NamedTuple, Protocol, TypeGuard

import attrs

from genfold.core.algorithm import Algorithm, Roles, checked_state, roles_of
from genfold.core.errors import BadValueError
from genfold.core.guesses import NO_GUESSES, Guess, first_population, read_guesses
from genfold.core.learning import FORGETFUL, Guessed, Memory, proposal
from genfold.core.population import G, Population, stacked
from genfold.core.problem import Problem
from genfold.core.randomness import S, S_co, check_source
from genfold.core.rations import Sieve, Supply, topped_up, trimmed
from genfold.core.scored import Scored
from genfold.core.state import State, books_of
from genfold.core.twins import Twins, twins_of


class Breed(Protocol):
    def __call__(
        self, roles: Roles[G], elders: Scored[G], source: S, /
    ) -> tuple[Population[G], S]: ...


class Pending(NamedTuple, Generic[G, S_co]):
    """All that `tell` needs besides the results."""

    problem: Problem[G]
    before: State[G, S_co] | None
    children: Population[G]
    twins: Twins[G] | None  # without them, the children are the last of the candidates
    source: S_co
    is_fresh: bool  # whether the children are to be the whole population
    memory: Memory[G]


@attrs.frozen
class Brood(Generic[G, S_co]):
    """A generation that waits for the scores of its `candidates`. Hand it back to `tell`."""

    candidates: Population[G]
    _pending: Pending[G, S_co] = attrs.field(repr=False, eq=lambda pending: pending[:-1])

    def _repr_html_(self) -> str:
        return self.candidates._repr_html_()


def can_breed(
    state: State[G, S] | S, algorithm: Algorithm[G], guesses: Iterable[Guess[G]]
) -> TypeGuard[State[G, S]]:
    """Tell whether there is a population, and one that is not stuck."""
    if not isinstance(state, State):
        return False
    checked_state(algorithm, state)
    if guesses is not NO_GUESSES and read_guesses(algorithm.problem, guesses):
        raise BadValueError("guesses belong to generation 0: give them with the source")
    patience = algorithm._roles.patience
    return patience is None or state.stagnant < patience


def offspring(algorithm: Algorithm[G], state: State[G, S], breed: Breed) -> Brood[G, S]:
    """Give the children that the operators breed, or those that a learner would rather try."""
    roles = algorithm._roles
    if roles.learner is None:
        children, source = breed(roles, state.scored, state.source)
        memory: Memory[G] = FORGETFUL
    else:
        children, memory, source = proposal(
            roles.learner, _own_memory(roles, state), state, partial(breed, roles)
        )
    if algorithm.scoring == "children" and roles.quota is None:  # as in the paper
        pending = Pending(algorithm.problem, state, children, None, source, False, memory)
        return Brood(children, pending)
    return _thrifty(algorithm, state, children, source, partial(breed, roles, state.scored), memory)


def _own_memory(roles: Roles[G], state: State[G, S]) -> Memory[G] | None:
    return state.memory if books_of(state).learner == roles.learner_name else None


def ask_first(
    algorithm: Algorithm[G],
    source: S,
    population: Population[G] | None,
    guesses: Iterable[Guess[G]],
) -> Brood[G, S]:
    """Give generation 0: the population if there is one, or else guesses and random chromosomes."""
    economy = roles_of(algorithm).economy
    check_source(source)
    limits = {"size": algorithm.size, "batch": economy.batch, "budget": economy.budget}
    count = economy.batch or min(economy.first or algorithm.size, algorithm.size)
    given = read_guesses(algorithm.problem, guesses)
    children, source = first_population(algorithm.problem, source, population, given, limits, count)
    return _thrifty(algorithm, None, children, source, memory=Guessed(len(set(given or ()))))


def fresh_brood(
    algorithm: Algorithm[G], state: State[G, S] | S, guesses: Iterable[Guess[G]]
) -> Brood[G, S]:
    """Give generation 0, or random chromosomes in place of a population that is stuck."""
    if not isinstance(state, State):
        return ask_first(algorithm, state, None, guesses)
    return _thrifty(algorithm, state, *state.space.sample(len(state.population), state.source))


def _thrifty(
    algorithm: Algorithm[G],
    before: State[G, S] | None,
    children: Population[G],
    source: S,
    breed: Supply[S, G] | None = None,
    memory: Memory[G] = FORGETFUL,
) -> Brood[G, S]:
    """Decide whom to score. Where nothing breeds, the children are a fresh population."""
    problem, quota, scoring = algorithm.problem, algorithm._roles.quota, algorithm.scoring
    calls = quota.calls_allowed(before) if quota else math.inf
    if before and not calls:
        return _spent(problem, before, source, memory)
    seen = books_of(before).seen if before and quota and quota.remembers else None
    sieve = Sieve(scoring == "new", before.scored if before else None, seen)
    retried = None  # the elders that are scored again, if that leaves a call for a child
    if scoring == "all" and before and breed and len(before.population) < calls:
        retried, calls = before.population, calls - len(before.population)
    twins = sieve.twins(children)
    if quota:
        count, least = len(twins.new if twins else children), int(calls) if quota.batch else 1
        if count > calls:
            children = trimmed(children, int(calls), sieve)
        elif count < least:
            children, source = topped_up(children, source, least, sieve, breed, problem.space)
        twins = twins if least <= count <= calls else sieve.twins(children)
    candidates = twins.candidates(children) if twins else children
    candidates = stacked(retried, candidates) if retried else candidates
    return Brood(candidates, Pending(problem, before, children, twins, source, not breed, memory))


def _spent(problem: Problem[G], state: State[G, S], source: S, memory: Memory[G]) -> Brood[G, S]:
    """With no call left, the elders stand in for their children."""
    elders, twins = state.population, twins_of(state.population, state.scored)
    return Brood(elders[:0], Pending(problem, state, elders, twins, source, True, memory))
