"""JSON data as a state again, of any version."""

from typing import Generic, TypeVar, cast

import attrs
import numpy as np

from genfold.checks.errors import BadValueError
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.archive.archive import Archive
from genfold.core.archive.best import Best
from genfold.core.archive.cache import Cache
from genfold.core.archive.favourites import Favourites
from genfold.core.archive.front import Front
from genfold.core.archive.niches import Niches
from genfold.core.archive.replicates import Replicates
from genfold.core.archive.top import Top
from genfold.core.own_learners import learner_name
from genfold.core.state import Maker, Memory, State, Unfinished, archive_of, maker_of, unfinished_of
from genfold.effects.saved.fields import Fields, from_json_score
from genfold.effects.saved.format_3 import former_name
from genfold.effects.saved.memories import decode_memory
from genfold.effects.saved.sources import decode_source
from genfold.effects.saved.user_parts import UserParts
from genfold.problems.problem import maximizes, named_goals, scored_for
from genfold.reading.rows import read_rows
from genfold.records.details import Details, Goal
from genfold.records.joining import pooled
from genfold.records.population import G, Population, adopt
from genfold.records.ranking import best_key, key_of
from genfold.records.scored import Scored, failures
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource, S
from genfold.spaces import Integers, Space
from genfold.spaces.base import admitted

_Gene = TypeVar("_Gene", bound=int | float | str)

_FINGERPRINTS = Integers(-(2**52), 2**52, length=2)
_MOST_COUNTED = 2**63


def direction_of(fields: Fields) -> tuple[bool, tuple[Goal, ...]]:
    goals = fields.list_of("goals", str) if "goals" in fields else []
    # The cast: callers compare them with the problem's, and so refuse any other word.
    return fields.get("maximize", bool), cast(tuple[Goal, ...], tuple(goals))


def decode(fields: Fields, algorithm: Algorithm[G]) -> State[G, RandomSource]:
    """Rebuild a state of the algorithm's problem, and refuse one that no run could have reached."""
    problem = algorithm.problem
    reader = _Reader(algorithm, maximizes(problem), named_goals(problem), fields.count("version"))
    return reader.state(fields)


@attrs.frozen
class _Reader(Generic[G]):
    algorithm: Algorithm[G]
    maximize: bool
    goals: tuple[Goal, ...]
    version: int

    def state(self, fields: Fields) -> State[G, RandomSource]:
        space = self.algorithm.problem.space
        unfinished = self._unfinished(fields.part("unfinished")) if "unfinished" in fields else None
        state = State(
            space,
            self._scored("the population", fields, space),
            decode_source(fields.part("source")),
            self._best(fields.part("best")),
            fields.count("generation"),
            fields.count("evaluations"),
            fields.count("stagnant"),
            fields.count("idle"),
            maker=self._maker(fields.get("learner", str) if "learner" in fields else None),
            archive=self._archive(fields),
            unfinished=unfinished,
        )
        _check_consistent(state)
        return self._with_memory(state, fields.part("memory")) if "memory" in fields else state

    def _maker(self, learner: str | None) -> Maker:
        """Give the algorithm's own, unless the file names another learner."""
        maker, space = plan_of(self.algorithm).maker, self.algorithm.problem.space
        names = [maker.learner]
        if maker.learner:  # earlier formats have a user's learner with no checksum of its settings
            former = former_name(maker.terms, space, bool(self.goals))
            names.append(former or learner_name(maker.terms.learner))
        return maker if learner in names else Maker(learner, maker.algorithm, maker.legend)

    def _best(self, fields: Fields) -> Best[G]:
        return Best(
            _chromosomes("the best", self.algorithm.problem.space, [fields["genes"]])[0],
            from_json_score(fields["score"]),
            fields.count("generation"),
            violation=from_json_score(fields.entries.get("violation", 0)),
        )

    def _archive(self, fields: Fields) -> Archive[G]:
        space, top, cache, guess = self.algorithm.problem.space, Top[G](), Cache(), None
        if "top" in fields:
            top = self._top(fields.part("top"))
        if "seen" in fields:
            cache = Cache((self._scored("what was seen", fields.part("seen"), _FINGERPRINTS),))
        if "guess" in fields:
            guess = _chromosomes("the guess", space, fields["guess"])
        front = self._front(fields.part("front")) if self.goals else None
        niches, failed = (
            self._scored(f'"{name}"', fields.part(name), space) if name in fields else None
            for name in ("niches", "failed")
        )
        far_apart = Niches((niches,), len(niches)) if niches else None
        return Archive(top, cache, self._replicates(fields), front, guess, far_apart, failed)

    def _top(self, fields: Fields) -> Top[G]:
        top = Top.of(self._scored("the top", fields, self.algorithm.problem.space))
        if "readings" not in fields:
            return top
        counts, errors = (np.array(fields.numbers(it), np.float64) for it in ("readings", "errors"))
        if len(counts) != len(top.queue[0]) or (counts < 1).any() or not (errors >= 0).all():
            raise BadValueError("the readings of the top do not fit its scores")
        return Favourites(top.queue, top.constraints, counts, errors)

    def _replicates(self, fields: Fields) -> Replicates:
        if "replicates" not in fields:
            return Replicates()
        plain = _Reader(self.algorithm, False, (), self.version)
        counts = plain._scored("the replicates", fields.part("replicates"), _FINGERPRINTS)
        return Replicates(Cache((counts,)))

    def _front(self, fields: Fields) -> Front[G]:
        return Front(self._scored_if_any("the front", fields), fields.count("generation"))

    def _scored_if_any(self, what: str, fields: Fields) -> Scored[G]:
        """An empty table has no shape in a file, so it takes that of a sample."""
        problem = self.algorithm.problem
        if fields["population"] != []:
            return self._scored(what, fields, problem.space)
        return scored_for(problem, problem.space.sample(1, Seeded(0))[0][:0], [])

    def _unfinished(self, fields: Fields) -> Unfinished[G]:
        space, guesses = self.algorithm.problem.space, fields["guesses"]
        unasked = fields.part("unasked") if "unasked" in fields else None
        return Unfinished(
            None if fields["before"] is None else self.state(fields.part("before")),
            None if guesses is None else _chromosomes("the guesses", space, guesses),
            self._scored_if_any("the unfinished generation", fields),
            None if unasked is None else self._scored("the unasked", unasked, space),
            "waits" in fields and fields.get("waits", bool),
        )

    def _scored(self, what: str, fields: Fields, space: Space[_Gene]) -> Scored[_Gene]:
        scores = list(map(from_json_score, fields.get("scores", list)))
        details = None
        if self.goals or "details" in fields:
            rows = [list(map(from_json_score, row)) for row in fields.list_of("details", list)]
            widths = set(map(len, rows))
            if len(rows) != len(scores) or len(widths) != 1 or min(widths) < len(self.goals) - 1:
                raise BadValueError(f"the details of {what} do not fit its scores")
            names = tuple(fields.list_of("constraints", str)) if "constraints" in fields else ()
            if names and len(set(names)) + len(self.goals[1:]) != min(widths):
                raise BadValueError(f"the constraints of {what} do not fit its details")
            details = Details(self.goals, np.array(rows, np.float64), names)
        return Scored(
            _chromosomes(what, space, fields["population"]), scores, self.maximize, details=details
        )

    def _with_memory(self, state: State[G, RandomSource], fields: Fields) -> State[G, RandomSource]:
        """Give the state its memory back, unless the run is to go on with another learner."""
        plan = plan_of(self.algorithm)
        if plan.learner is None or maker_of(state).learner != plan.maker.learner:
            return state
        user_parts = UserParts(plan.learner, state)
        try:
            memory = decode_memory(fields, state.space, user_parts, self.version)
        except (TypeError, ValueError) as error:
            raise BadValueError(f"its memory does not fit the learner: {error}") from None
        return attrs.evolve(state, memory=cast(Memory[G], memory))  # as it was saved


def _check_consistent(state: State[G, S]) -> None:
    best, archive = state.best, archive_of(state)
    ahead = 1 if unfinished_of(state) else 0  # the best may be from the generation cut short
    progress = max(best.generation, archive.front.generation if archive.front else 0)
    if max(progress - ahead, state.stagnant, state.idle) > state.generation:
        raise BadValueError(f"it counts more generations than the {state.generation} that it ran")
    if max(state.generation, state.evaluations) > _MOST_COUNTED:
        raise BadValueError("it counts more than any run could reach")
    if archive.top.holds_means:  # a lucky reading may beat the best
        return
    known = pooled(state.scored, *archive.top.queue)
    known = known.take(np.flatnonzero(~failures(known)))  # earlier releases ranked those otherwise
    if len(known.scores) and best_key(known) < key_of(best.score, best.violation, known.maximize):
        raise BadValueError(f"its population has a better score than its best, {best.score}")


def _chromosomes(what: str, space: Space[G], rows: object) -> Population[G]:
    population: Population[G] = adopt(read_rows(rows))
    return admitted(what, space, population)
