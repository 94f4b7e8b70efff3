"""Search quality beside the peers: python -m tests.benchmarks.search"""

import argparse
import contextlib
import statistics
import time
from typing import NamedTuple

from tests.benchmarks import problems
from tests.benchmarks.peers import SEARCHERS, applies
from tests.benchmarks.tables import header, row

RIVALS = ("DEAP", "pymoo", "SciPy DE")


class Stop(BaseException):
    """Ends a search from inside the objective, at the same call for every library."""


class Outcome(NamedTuple):
    cost: float  # calls for each run solved
    seconds: float  # for each run solved, or in all if none was
    share: float

    def __str__(self):
        if not self.share:
            return "never"
        return f"{self.cost:,.0f}" + (f" ({self.share:.0%})" if self.share < 1 else "")


def one_run(searcher, case, seed):
    """Give the calls spent, counted outside the library, and whether the run was solved."""
    budget, calls, is_solved = problems.BUDGETS[case.kind], 0, False

    def counted(genes):
        nonlocal calls, is_solved
        calls, score = calls + 1, case.objective(genes)
        is_solved = score <= case.goal
        if is_solved or calls == budget:
            raise Stop
        return score

    with contextlib.suppress(Stop):
        searcher(case, counted, seed)
    return calls if is_solved else budget, is_solved


def measure(searcher, case, seeds):
    seeds *= 5 if case.kind == "integers" else 1  # their runs are short, and vary the most
    began = time.perf_counter()
    runs = [one_run(searcher, case, seed) for seed in range(seeds)]
    seconds, solved = time.perf_counter() - began, sum(is_solved for _, is_solved in runs)
    cost = sum(calls for calls, _ in runs) / solved if solved else 10 * problems.BUDGETS[case.kind]
    return Outcome(cost, seconds / max(solved, 1), solved / seeds)


def compare(title, cases, names, seeds):
    header(title, "problem", *names, "lead", "lead in time")
    leads, shares = [], []
    for case in cases:
        outcomes = {n: measure(SEARCHERS[n], case, seeds) for n in names if applies(n, case)}
        ours, rivals = outcomes["genfold"], [n for n in RIVALS if n in outcomes]
        lead = min((outcomes[n].cost for n in rivals), default=ours.cost) / ours.cost
        timed = (outcomes[n].seconds for n in rivals if n != "SciPy DE")
        in_time = min(timed, default=ours.seconds) / ours.seconds
        row(case.name, *(outcomes.get(n, "") for n in names), f"{lead:.1f}", f"{in_time:.1f}")
        leads.append(lead)
        shares.append(ours.share)
    lead, share = statistics.geometric_mean(leads), statistics.mean(shares)
    print(f"\nLead {lead:.1f}; genfold solved {share:.1%} of runs.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    options = parser.parse_args()
    names = ["genfold"] if options.alone else list(SEARCHERS)
    compare("Standard problems", problems.standard(), names, options.seeds)
    compare("Fresh instances", problems.fresh(), names, options.seeds)
