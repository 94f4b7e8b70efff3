"""The three things that the command searches for: whole solutions, real roots, or an optimum."""

from typing import TypeAlias, cast

from genfold.cli.tasks.optimum import Optimum
from genfold.cli.tasks.roots import Roots
from genfold.cli.tasks.task import Task
from genfold.cli.tasks.whole_solutions import WholeSolutions
from genfold.equations.equation import Equation
from genfold.equations.formula import Formula, scores_of

GeneValue: TypeAlias = int | float


def task_for(problem: Equation | Formula) -> Task[GeneValue]:
    task: Task[int] | Task[float]
    if isinstance(problem, Equation):
        task = WholeSolutions(problem)
    elif scores_of(problem).expression is None:
        task = Roots(problem)
    else:
        task = Optimum(problem)
    return cast(Task[GeneValue], task)  # the command only hands a task the genes of its own problem
