"""How a generation spends calls of the objective: on every child, or only on what is new."""

from typing import Generic, Literal, NamedTuple, TypeAlias

import numpy as np

from genfold.core.arrays import first_copies
from genfold.core.population import G, Population, Scored, adopt_scores
from genfold.core.problem import Problem, evaluate, score

Scoring: TypeAlias = Literal["new", "children", "all"]


class Family(NamedTuple, Generic[G]):
    """Two generations with their scores, and how many chromosomes were scored to get them."""

    elders: Scored[G]
    children: Scored[G]
    calls: int


def score_family(
    problem: Problem[G], scoring: Scoring, elders: Scored[G], children: Population[G]
) -> Family[G]:
    """Score the children, reusing or renewing the elders' scores as `scoring` says."""
    if scoring == "new":
        return _score_new(problem, elders, children)
    calls = len(children.array)
    if scoring == "all" and len(elders.population):
        elders = evaluate(problem, elders.population)
        calls += len(elders.population)
    return Family(elders, evaluate(problem, children), calls)


def _score_new(problem: Problem[G], elders: Scored[G], children: Population[G]) -> Family[G]:
    """Score the children that equal no elder and no earlier child. The rest copy their twin."""
    known = len(elders.population)
    twins = first_copies(elders.population.array, children.array)[known:]
    (new,) = (twins == np.arange(known, known + len(children))).nonzero()
    scores = np.concatenate((elders.scores, np.empty(len(children))))
    if len(new):
        scores[known + new] = score(problem.objective, children.take(new))
    return Family(elders, adopt_scores(children, scores[twins], problem.maximize), len(new))
