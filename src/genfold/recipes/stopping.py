"""When `solve` ends, if it is given neither a budget nor a stop."""

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.stops import Converged, Evaluations, Solved, Spent, Stalled, StalledForShare, Stop
from genfold.records.population import G
from genfold.spaces.kinds import is_discrete, walked_blocks

_STALL, _STALL_SHORT_OF_TARGET = 1_000, 10_000  # generations
_TIMES_SHORT_OF_TARGET = 5  # as many restarts must agree, for the user believes in a better score
_LEAST_CALLS = 20_000  # while restarts disagree
_NOISY_CALLS = 2_000  # for each gene
_MOST_CALLS, _MOST_CALLS_PER_MEMBER = 200_000, 1_000

# The walker anneals for twice as long each time, and gains most as each cooling ends. Its
# generations widen, so that a stall lasts for some 60,000 calls unless the space is small.
_TWO_COOLINGS = StalledForShare(3 / 4)
_NO_LONGER_GAINING = StalledForShare(1 / 10)
_OVERTIME = 10  # times the most calls, for a search that still gains


def usual_stop(algorithm: Algorithm[G]) -> Stop:
    problem, plan = algorithm.problem, plan_of(algorithm)
    generations = _STALL if problem.target is None else _STALL_SHORT_OF_TARGET
    calls = max(_MOST_CALLS, _MOST_CALLS_PER_MEMBER * algorithm.size)
    stalled: Stop = Stalled(max(generations, 2 * (algorithm.patience or 0)))
    too_long: Stop = Evaluations(calls)
    has_walker = is_discrete(problem.space) or walked_blocks(problem.space)
    if plan.learner and has_walker and not (problem.goals or algorithm.scoring == "all"):
        stalled = Stalled(generations) & _TWO_COOLINGS
        too_long = (too_long & _NO_LONGER_GAINING) | Evaluations(_OVERTIME * calls)
    elif plan.learner and algorithm.scoring == "all":  # noisy restarts never agree
        too_long = Evaluations(min(calls, max(_LEAST_CALLS, _NOISY_CALLS * problem.space.length)))
    elif plan.learner and not problem.goals:
        stalled &= Evaluations(_LEAST_CALLS)  # a generation may be a single call
    converged = Converged(1 if problem.target is None else _TIMES_SHORT_OF_TARGET)
    return Solved() | Spent(plan.budget) | converged | stalled | too_long
