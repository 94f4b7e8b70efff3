"""Orders, symbols, integers and subsets beside tuned annealing: python -m tests.benchmarks.discrete

The lead is the budget that the peer needs to end as well as we do, over ours.
"""

import argparse
import math
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import cma
import numpy as np

import genfold as gf
from tests.benchmarks.annealing import tuned_annealing
from tests.benchmarks.families import FAMILIES
from tests.benchmarks.tables import header, row

RUNGS = (1 / 8, 1 / 4, 1 / 2, 1, 2, 4)  # the peer's budgets, as multiples of ours


def cma_es(space, loss, budget, seed):
    low, high, best = space.low[0], space.high[0], math.inf
    options = {"bounds": [low, high], "integer_variables": [*range(space.length)], "verbose": -9}
    rng = np.random.default_rng(seed)
    while budget > 0:
        start = rng.uniform(low, high, space.length)
        search = cma.CMAEvolutionStrategy(start, (high - low) / 4, {**options, "seed": seed + 1})
        while budget > 0 and not search.stop():
            points = search.ask()
            scores = [float(loss(tuple(np.rint(point).astype(int)))) for point in points]
            best, budget = min(best, *scores[:budget]), budget - len(points)
            search.tell(points, scores)
    return best


def lead_over(peer, score, calls, seeds):
    """Read our score off the peer's ladder of budgets. A tie counts as near to 1 as it can."""
    ladder = [statistics.median(peer(int(rung * calls), seed) for seed in seeds) for rung in RUNGS]
    ladder = np.minimum.accumulate(ladder)
    if ties := [rung for rung, at in zip(RUNGS, ladder, strict=True) if math.isclose(at, score)]:
        return min(max(1, ties[0]), ties[-1])
    return math.exp(np.interp(-score, -ladder, np.log(RUNGS)))


def lead_on(family, instance, calls, seeds):
    space, loss = family(np.random.default_rng(instance))
    problem = gf.Problem(space, loss)
    finals = [gf.solve(problem, seed, gf.Evaluations(calls)) for seed in seeds]
    score = statistics.median(final.best.score for final in finals)
    peers = [tuned_annealing(space, loss, calls)]
    if isinstance(space, gf.Integers):
        peers.append(partial(cma_es, space, loss))
    return min(lead_over(peer, score, calls, seeds) for peer in peers)


def compare(budgets, instances, seeds):
    header(
        "Lead over the tuned peer", "space", "family", *(f"{calls:,} calls" for calls in budgets)
    )
    table = []
    with ProcessPoolExecutor() as pool:
        for kind, families in FAMILIES.items():
            for family in families:
                leads = [
                    pool.map(partial(lead_on, family, calls=calls, seeds=seeds), instances)
                    for calls in budgets
                ]
                table.append([statistics.geometric_mean(each) for each in leads])
                row(kind, family.__name__.replace("_", " "), *(f"{it:.1f}" for it in table[-1]))
    columns = zip(*table, strict=True)
    row("all", "", *(f"{statistics.geometric_mean(column):.1f}" for column in columns))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, nargs="+", default=[300, 10_000])
    parser.add_argument("--instances", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    compare(options.calls, range(options.instances), range(options.seeds))
