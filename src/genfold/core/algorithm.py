"""The paper's step 1: the settings of a run."""

from functools import cached_property
from typing import Generic, get_args

import attrs

from genfold.core.arrays import set_field
from genfold.core.economy import Economy, Quota
from genfold.core.errors import BadValueError, brief
from genfold.core.guards import guarded
from genfold.core.learning import Learner, learner_name
from genfold.core.population import G
from genfold.core.problem import Problem, check_problem, other_direction
from genfold.core.randomness import S
from genfold.core.roles import Crossover, Mutation, Selection, Survival, operator_key, operator_name
from genfold.core.settings import optional_count
from genfold.core.spaces import check_size, contrast
from genfold.core.state import State
from genfold.core.twins import Scoring


@attrs.frozen
class Roles(Generic[G]):
    """An algorithm's parts as a run uses them. An operator that is not our own has a guard."""

    select: Selection[G]
    cross: Crossover[G]
    mutate: Mutation[G]
    survive: Survival[G]
    learner: Learner[G] | None
    learner_name: str
    patience: int | None
    economy: Economy
    quota: Quota | None
    keeps_books: bool


@attrs.frozen
class Algorithm(Generic[G]):
    """A problem, a population size and one operator for each role: settings, and no state.

    `scoring` says whom a generation scores: the "children", only the "new" ones among them, or
    "all", elders too. After `patience` generations in which no child beats all the elders, the
    run starts afresh from a random population. A `learner` gives the search a memory.
    """

    problem: Problem[G]
    size: int
    select: Selection[G] = attrs.field(eq=operator_key, repr=operator_name)
    cross: Crossover[G] = attrs.field(eq=operator_key, repr=operator_name)
    mutate: Mutation[G] = attrs.field(eq=operator_key, repr=operator_name)
    survive: Survival[G] = attrs.field(eq=operator_key, repr=operator_name)
    scoring: Scoring = attrs.field(default="children", kw_only=True)
    patience: int | None = attrs.field(default=None, kw_only=True)
    learner: Learner[G] | None = attrs.field(
        default=None, kw_only=True, eq=operator_key, repr=learner_name
    )
    _economy: Economy = attrs.field(default=Economy(), kw_only=True, repr=False)
    # From a recipe: its learner, and then the operators and the patience that go with that.
    _tuned: tuple[object, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        set_field(self, "size", check_size(check_problem(self.problem).space, self.size))
        set_field(self, "patience", optional_count("patience", self.patience))
        if self.scoring not in get_args(Scoring):
            raise BadValueError(f"scoring is one of {get_args(Scoring)}, not {brief(self.scoring)}")
        if not (self.learner is None or callable(self.learner)):
            raise BadValueError(f"learner must be a function, not {brief(self.learner)}")

    @cached_property
    def _roles(self) -> Roles[G]:
        space, (learner, patience, economy) = self.problem.space, _in_force(self)
        return Roles(
            guarded("select", self.select, space),
            guarded("cross", self.cross, space),
            guarded("mutate", self.mutate, space),
            guarded("survive", self.survive, space),
            learner,
            learner_name(learner),
            patience,
            economy,
            economy.quota(space, self.scoring),
            keeps_books=economy.keeps_top or learner is not None,
        )


def as_recipe(algorithm: Algorithm[G], economy: Economy) -> Algorithm[G]:
    """Mark an algorithm's learner and economy as tuned for the operators that it has now."""
    return attrs.evolve(algorithm, economy=economy, tuned=_parts(algorithm))


def roles_of(algorithm: Algorithm[G]) -> Roles[G]:
    """Give the parts of an algorithm, and refuse one whose operators cannot serve its space."""
    if not isinstance(algorithm, Algorithm):
        raise BadValueError(
            f"wanted an Algorithm such as recommended(problem) first, not {brief(algorithm)}"
        )
    return algorithm._roles


def checked_state(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Pass on a state that belongs to the algorithm's problem."""
    roles_of(algorithm)
    problem = algorithm.problem
    if not isinstance(state, State):
        raise BadValueError(f"state must be a State, as from start(...), not {brief(state)}")
    if state.space is not problem.space and state.space != problem.space:
        raise BadValueError(f"the state is from {contrast(state.space, problem.space)}")
    if direction := other_direction(state.scored, problem):
        raise BadValueError(f"the state is from a problem with {direction}")
    return state


def _in_force(algorithm: Algorithm[G]) -> tuple[Learner[G] | None, int | None, Economy]:
    """Give the learner, the patience and the economy that a run is to use."""
    learner, patience, economy = algorithm.learner, algorithm.patience, algorithm._economy
    if not algorithm._tuned:
        return learner, patience, economy
    now, tuned = (list(map(operator_key, parts)) for parts in (_parts(algorithm), algorithm._tuned))
    is_recipes_learner = learner is not None and now[0] == tuned[0]
    if now[1:] != tuned[1:]:
        # Whoever swaps an operator expects the children to come from it, and from nowhere else.
        return None if is_recipes_learner else learner, patience, economy.as_asked()
    return learner, None if is_recipes_learner else patience, economy  # ours restart by themselves


def _parts(algorithm: Algorithm[G]) -> tuple[object, ...]:
    operators = algorithm.select, algorithm.cross, algorithm.mutate, algorithm.survive
    return algorithm.learner, *operators, algorithm.patience
