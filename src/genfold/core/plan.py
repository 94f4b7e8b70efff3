"""What the fold works from: an algorithm's settings, turned into the parts that a run has."""

from typing import Generic

import attrs

from genfold.core.archiving import Keeper
from genfold.core.budget import Budget
from genfold.core.learning import Learner, Propose
from genfold.core.stages import Stage
from genfold.core.state import Maker
from genfold.problems.problem import Problem
from genfold.records.population import G
from genfold.roles.shapes import Crossover, Mutation, Selection, Survival


@attrs.frozen(kw_only=True)
class Plan(Generic[G]):
    """It is made once for each algorithm, so no generation has to ask which features are on."""

    problem: Problem[G]
    size: int
    first_size: int  # chromosomes in the first brood; copies make up the rest of the population

    # The operators. One that is not our own has its results checked.
    select: Selection[G]
    cross: Crossover[G]
    mutate: Mutation[G]
    survive: Survival[G]

    propose: Propose[G]  # where the children come from
    learner: Learner[G] | None
    maker: Maker  # what each state notes of this algorithm
    patience: int | None
    budget: Budget
    stages: tuple[Stage[G], ...]  # who gets a call of the objective
    keepers: tuple[Keeper, ...]  # what is kept of the results
