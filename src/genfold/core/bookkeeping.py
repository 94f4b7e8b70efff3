"""What `tell` does besides choosing survivors: hand out the scores, keep the best, count."""

from typing import Generic, NamedTuple

import numpy as np

from genfold.core.algorithm import Algorithm, Roles
from genfold.core.better import beats, leader, undominated
from genfold.core.brood import Brood
from genfold.core.errors import BadValueError, brief
from genfold.core.front import advanced, is_progress
from genfold.core.hall import entered
from genfold.core.learning import Guessed, Memory
from genfold.core.outcomes import Results, as_scored, sealed_batch
from genfold.core.population import G, Population
from genfold.core.problem import Problem, function_key, maximizes, other_direction
from genfold.core.randomness import S, S_co
from genfold.core.scored import Scored, details_of, goals_of, pooled
from genfold.core.state import NO_BOOKS, Best, Books, State, books_of, hall_of
from genfold.core.twins import also_seen


class Family(NamedTuple, Generic[G, S_co]):
    """A brood with its scores."""

    elders: Scored[G] | None  # a fresh population has none
    children: Scored[G]
    answered: Scored[G]  # the candidates, whom the objective has just scored
    before: State[G, S_co] | None
    memory: Memory[G]
    source: S_co


def scored_family(algorithm: Algorithm[G], brood: Brood[G, S], results: Results[G]) -> Family[G, S]:
    """Give every elder and every child its score: a new result, or a twin's."""
    if not isinstance(brood, Brood):
        raise BadValueError(f"tell needs the Brood that ask gave, not {brief(brood)}")
    problem, before, born, twins, source, is_fresh, memory = brood._pending
    if problem is not algorithm.problem:
        _check_same(problem, algorithm.problem)
    answered = children = _answered(problem, brood.candidates, results)
    elders = None if before is None or is_fresh else before.scored
    if twins is not None:
        children = twins.scored(born, answered)
    elif retried := len(answered.scores) - len(born.array):
        rows = np.arange(len(answered.scores))
        elders, children = answered.take(rows[:retried]), answered.take(rows[retried:])
    if is_fresh:
        children = resized(children, len(before.population) if before else algorithm.size)
    return Family(elders, children, answered, before, memory, source)


def resized(scored: Scored[G], size: int) -> Scored[G]:
    """Make a population from too many chromosomes by taking the best, from too few by copying."""
    return scored if len(scored.scores) == size else scored.take(np.resize(scored.ranking(), size))


def next_state(
    algorithm: Algorithm[G], family: Family[G, S], survivors: Scored[G], memory: Memory[G] | None
) -> State[G, S]:
    """Remember the best, and move the counters on."""
    roles, (_, children, answered, before, _, source) = algorithm._roles, family
    if before is None:
        best, generation, evaluations, stagnant, idle = None, 0, len(answered.scores), 0, 0
    else:
        if len(survivors.scores) != len(before.scored.scores):
            raise BadValueError(
                f"survive returned {len(survivors.scores)} chromosomes, "
                f"but the size is {len(before.scored.scores)}: breed as many children as that, "
                "or use a survival that keeps elders, such as elitist_survival"
            )
        best, generation = before.best, before.generation + 1
        evaluations = before.evaluations + len(answered.scores)
        stagnant = before.stagnant + 1 if roles.patience and _is_stagnant(family) else 0
        idle = 0 if answered.scores.size else before.idle + 1
    books = before._books if before else NO_BOOKS
    if books is not NO_BOOKS or roles.keeps_books or answered._details:
        books = _books(roles, family, generation, len(survivors.scores))
    if books.front and len(books.front.scores):
        best = _first_of(books.front, best, generation)
    else:
        best = _better(best, children, generation)
        if answered.scores.size > children.scores.size:  # the elders were scored again
            best = _better(best, answered, generation)
    return State(
        algorithm.problem.space,
        survivors,
        source,
        best,
        generation,
        evaluations,
        stagnant,
        idle,
        memory=memory,
        books=books,
    )


def _answered(problem: Problem[G], candidates: Population[G], results: Results[G]) -> Scored[G]:
    if not isinstance(results, Scored):
        try:
            sealed = sealed_batch(results, candidates)
            return as_scored(candidates, sealed, maximizes(problem), problem.goals)
        except BadValueError as error:
            fault = str(error).replace("the objective returned", "tell got")
            raise BadValueError(fault.replace("it must return", "it needs")) from None
    if other_direction(results, problem) or not (
        results.population is candidates or results.population == candidates
    ):
        raise BadValueError("these scores are not those of the brood's candidates, in this problem")
    return results


def _check_same(theirs: Problem[G], ours: Problem[G]) -> None:
    for name in "space", "goals", "maximize", "target", "objective":
        one, other = (function_key(getattr(problem, name)) for problem in (theirs, ours))
        if one is not other and one != other:
            raise BadValueError(
                f"the brood is from another problem, with another {name.removesuffix('s')}: "
                "tell it to the algorithm that it was asked of"
            )


def _better(best: Best[G] | None, scored: Scored[G], generation: int) -> Best[G]:
    row, standing = leader(scored)
    if best and not beats(standing, (best.score, best.violation), scored.maximize):
        return best
    return Best(scored.population[row], standing[0], generation, violation=standing[1])


def _first_of(front: Scored[G], best: Best[G] | None, generation: int) -> Best[G]:
    """With several goals the best is the front's first, so that none dominates it."""
    first = Best(front.population[0], front.scores.item(0), generation)
    return best if best and (best.genes, best.score) == (first.genes, first.score) else first


def _is_stagnant(family: Family[G, S]) -> bool:
    """Tell whether no child beats all the elders, or joins their front."""
    elders, children = family.elders, family.children
    if elders is None:
        return False
    if goals_of(elders) and (undominated(pooled(elders, children)) >= len(elders.scores)).any():
        return False
    return not beats(leader(children)[1], leader(elders)[1], elders.maximize)


def _books(roles: Roles[G], family: Family[G, S], generation: int, size: int) -> Books[G]:
    before, answered = family.before, family.answered
    old: Books[G] = books_of(before) if before else NO_BOOKS
    keeps_top = roles.economy.keeps_top or old.hall or details_of(answered)
    hall = entered(hall_of(before) if before else (), answered) if keeps_top else ()
    seen = None
    if roles.quota and roles.quota.remembers:
        seen = old.seen or (also_seen(None, before.scored) if before else None)
        seen = also_seen(seen, answered)
    front, since = None, old.front_generation
    if goals_of(answered):
        front = advanced(old.front, answered, size)
        since = generation if old.front is None or is_progress(old.front, front) else since
    if roles.learner is None:
        return Books(None, hall, seen, front, since)
    return Books(roles.learner_name, hall, seen, front, since, _best_guess(family))


def _best_guess(family: Family[G, S]) -> Population[G] | None:
    if not (isinstance(family.memory, Guessed) and family.memory.count):
        return None
    guesses = family.answered.take(np.arange(min(family.memory.count, len(family.answered.scores))))
    return guesses.population.take(guesses.ranking()[:1])
