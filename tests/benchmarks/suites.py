"""Tasks from COCO (Hansen and others) and IOHprofiler (Doerr and others), and how runs are scored.

The sizes and instances here are not those that the recipes were tuned on.
"""

import contextlib
import math
import tempfile
from pathlib import Path

import cocoex
import ioh
import numpy as np

DECADES = tuple(10.0**power for power in range(2, -9, -1))
BIT_GAPS = (
    0.5,
    0.3,
    0.2,
    0.1,
    0.05,
    0.02,
    1e-9,
)  # shares of the way from a random string to the best
LUCK = 30  # calls; a target met sooner than this counts as met then
MISS = 10  # budgets, the cost of a target that is never met

SUITES = {
    "bbob": [(f, n, 7) for f in range(1, 25) for n in (4, 8)],
    "pbo": [
        (f, n, 1) for f in range(1, 25) if f != 18 for n in (49, 81)
    ],  # 18 has no known optimum
    "mixint": [(f, n, 7) for f in range(1, 25) for n in (5, 10)],
    "constrained": [(f, 3, 7) for f in range(2, 55, 2)],
    "tuning": [(f, 5, instance) for f in range(1, 25) for instance in (7, 8)],
}


class Finished(BaseException):
    """Ends a search from inside the objective, at the same call for every library."""


class Task:
    """One problem, which counts its own calls and notes when each target is met."""

    def __init__(self, suite, function, length, instance):
        self.suite, self.integers, self.choices, self.rules = suite, 0, 0, None
        self.calls, self.hits, self.least, self.targets = 0, [], math.inf, DECADES
        if suite == "bbob":
            problem = ioh.get_problem(function, instance, length, ioh.ProblemClass.BBOB)
            self.low, self.high, self.budget = [-5.0] * length, [5.0] * length, 2000 * length
            self.error = lambda genes: problem(list(genes)) - problem.optimum.y
        elif suite == "pbo":
            self._bits(ioh.get_problem(function, instance, length, ioh.ProblemClass.PBO), length)
        else:
            self._coco(function, length, instance)

    def _bits(self, problem, length):
        strings = np.random.default_rng(1).integers(0, 2, (99, length)).tolist()
        best, usual = problem.optimum.y, np.median(list(map(problem, strings)))
        self.low, self.high, self.budget = [0] * length, [1] * length, 5 * length * length
        self.targets, self.error = (
            BIT_GAPS,
            lambda bits: (best - problem(list(bits))) / (best - usual),
        )

    def _coco(self, function, length, instance):
        cocoex.log_level("warning")
        name = "bbob-constrained" if self.suite == "constrained" else "bbob-mixint"
        options = f"dimensions:{length} function_indices:{function}"
        self._owner = cocoex.Suite(
            name, f"instances:{instance}", options
        )  # must outlive its problem
        problem = self._owner.get_problem(0)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            problem._best_parameter("print")  # COCO tells the optimum only through a file
            best = problem(np.loadtxt(next(Path().iterdir())))
        self.low, self.high = problem.lower_bounds.tolist(), problem.upper_bounds.tolist()
        self.integers = problem.number_of_integer_variables
        self.budget = {"constrained": 2000, "mixint": 1000, "tuning": 20}[self.suite] * length
        self.error = lambda genes: problem(np.array(genes, float)) - best
        if self.suite == "constrained":
            self.targets = DECADES[:9]
            self.rules = lambda genes: problem.constraint(np.array(genes, float)).tolist()
        if self.suite == "tuning":  # shuffle the values of two genes, so that they have no order
            rng, self.choices = np.random.default_rng(instance), 2
            one, two = (rng.permutation(int(high) + 1) for high in self.high[:2])
            self.error = lambda x: problem(np.array([one[x[0]], two[x[1]], *x[2:]], float)) - best

    def __call__(self, genes):
        self.calls, error = self.calls + 1, float(self.error(genes))
        if error < self.least and (self.rules is None or max(self.rules(genes)) <= 0):
            self.least = error
            self.hits += [
                self.calls for target in self.targets[len(self.hits) :] if error <= target
            ]
        if self.calls == self.budget or len(self.hits) == len(self.targets):
            raise Finished
        return error

    def cost(self, target):
        return max(LUCK, self.hits[target]) if target < len(self.hits) else MISS * self.budget


def attempt(searcher, suite, key):
    """Search until the task ends it. A searcher that gives up is started again."""
    task = Task(suite, *key)
    with contextlib.suppress(Finished):
        for seed in range(1 + 1000 * key[0], 1000 * (key[0] + 1)):
            searcher(task, seed)
    task.error = task.rules = task._owner = None  # so that it can be pickled
    return task


def lead(ours, theirs):
    """Their calls over ours, as a geometric mean over the targets that either met."""
    logs = [
        np.mean([math.log(other.cost(target) / mine.cost(target)) for target in range(met)])
        for mine, other in zip(ours, theirs, strict=True)
        if (met := max(len(mine.hits), len(other.hits)))
    ]
    return math.exp(np.mean(logs))


def share_reached(tasks, part_of_budget=1.0):
    hits = sum(hit <= part_of_budget * task.budget for task in tasks for hit in task.hits)
    return hits / sum(len(task.targets) for task in tasks)
