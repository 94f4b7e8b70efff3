"""A generation that was cut short: keep the scores that came back, and pay for none twice."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import cast

import attrs
import numpy as np

from genfold.core import fold
from genfold.core.algorithm import Algorithm
from genfold.core.bookkeeping import Family, next_state, resized
from genfold.core.learning import FORGETFUL
from genfold.core.outcomes import Outcome, Result, Sealed, as_results, as_scored
from genfold.core.population import G, Population, adopt, gene_tuples
from genfold.core.problem import Problem, maximizes
from genfold.core.randomness import S
from genfold.core.scored import Scored, joined
from genfold.core.scoring import Answers, Heard, call
from genfold.core.state import State, Unfinished, books_of


def answered_so_far(problem: Problem[G], heard: Heard) -> Scored[G] | None:
    parts: list[Scored[G]] = [
        as_scored(adopt(genes[: len(results)]), results, maximizes(problem), problem.goals)
        for genes, results in heard
        if len(results)
    ]
    return joined(*parts) if parts else None


def cut_short(algorithm: Algorithm[G], unfinished: Unfinished[G], source: S) -> State[G, S]:
    """Give the last whole state, with a best and a count that take in every result since."""
    whole, answered = state_before(unfinished, source), unfinished.answered
    size = len(whole.population) if whole else algorithm.size
    family: Family[G, S] = Family(None, answered, answered, whole, FORGETFUL, source)
    told = next_state(algorithm, family, resized(answered, size), None)
    learner = books_of(whole).learner if whole else None
    books = attrs.evolve(books_of(told), learner=learner, unfinished=unfinished)
    return attrs.evolve(whole or told, best=told.best, evaluations=told.evaluations, books=books)


def state_before(unfinished: Unfinished[G], source: S) -> State[G, S] | None:
    return cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source


def is_asked_again(algorithm: Algorithm[G], unfinished: Unfinished[G], source: S) -> bool:
    """Tell whether this algorithm would ask for all the scores that came back."""
    before = state_before(unfinished, source)
    brood = fold.ask(algorithm, before or source, guesses=unfinished.guesses or ())
    return set(gene_tuples(unfinished.answered.population)) <= set(gene_tuples(brood.candidates))


def call_unpaid(
    objective: Callable[[tuple[G, ...]], Result],
    population: Population[G],
    paid: Scored[G],
    heard: Heard,
) -> Sealed:
    """Call the objective, for all but the chromosomes that were paid for already."""
    unused: dict[tuple[G, ...], deque[float | Outcome]] = defaultdict(deque)
    for genes, result in zip(gene_tuples(paid.population), as_results(paid), strict=True):
        unused[genes].append(result)
    old = [unused[genes].popleft() if unused[genes] else None for genes in gene_tuples(population)]
    is_new = np.array([result is None for result in old])
    heard.append(Answers(population.array[~is_new], [each for each in old if each is not None]))
    new = iter(call(objective, population.take(is_new.nonzero()[0]), heard))
    return [next(new) if result is None else result for result in old]
