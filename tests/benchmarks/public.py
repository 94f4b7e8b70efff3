"""Public suites, beside the strongest peer on each: python -m tests.benchmarks.public [SUITE...]"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, make_dataclass
from functools import partial
from typing import Annotated, Literal

import cma
import moocore
import numpy as np
import optuna
from matplotlib.figure import Figure
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import genfold as gf
from tests.benchmarks.suites import SUITES, attempt, lead, share_reached
from tests.benchmarks.tables import header, row

FRONTS = {
    **{name: {"n_var": 12} for name in ("zdt1", "zdt3", "zdt6", "dtlz5", "dtlz6")},
    **{name: {} for name in ("kursawe", "tnk", "truss2d", "carside", "ctp1")},
}
FRONT_CALLS = 5000


def with_genfold(task, seed):
    def annotation(gene, low, high):
        if gene < task.choices:
            return Literal[tuple(range(int(high) + 1))]
        return Annotated[int if gene < task.integers else float, gf.Between(low, high)]

    if task.integers:
        ranges = enumerate(zip(task.low, task.high, strict=True))
        record = make_dataclass("Genes", [(f"x{i}", annotation(i, *ends)) for i, ends in ranges])
        problem = gf.typed(record, lambda genes: task(astuple(genes)))
    elif task.rules:
        space = gf.Reals(task.low, task.high)
        problem = gf.Problem(space, lambda x: gf.Outcome(task(x), violations=task.rules(x)))
    else:
        problem = gf.Problem(
            (gf.Integers if task.suite == "pbo" else gf.Reals)(task.low, task.high), task
        )
    limit = {"budget": task.budget} if task.choices else {"until": gf.Evaluations(task.budget)}
    gf.solve(problem, seed, **limit)


def with_cma(task, seed, fmin=cma.fmin2):
    is_whole, rng = np.arange(len(task.low)) < task.integers, np.random.default_rng(seed)
    low, high = task.low - 0.499 * is_whole, task.high + 0.499 * is_whole
    options = {
        "bounds": [low.tolist(), high.tolist()],
        "CMA_stds": (high - low) / 10,
        "integer_variables": list(range(task.integers)),
        "seed": seed,
        "verbose": -9,
    }

    def start():
        return low + rng.uniform(0.1, 0.9, len(low)) * (high - low)

    def rounded(x):
        return task(np.where(is_whole, np.rint(x), x))

    if task.rules:
        cma.fmin_con2(rounded, start(), 2, constraints=task.rules, options=options)
    else:
        fmin(rounded, start, 2, options, restarts=9)


def with_one_plus_one(task, seed):
    rng, length = np.random.default_rng(seed), len(task.low)
    bits = rng.integers(0, 2, length)
    error = task(bits.tolist())
    while True:
        child = bits ^ (rng.random(length) < 1 / length)
        if (child != bits).any() and (found := task(child.tolist())) <= error:
            bits, error = child, found


def with_optuna(task, seed):
    def suggested(trial, gene):
        low, high = task.low[gene], task.high[gene]
        if gene < task.choices:
            return trial.suggest_categorical(f"x{gene}", range(int(high) + 1))
        if gene < task.integers:
            return trial.suggest_int(f"x{gene}", int(low), int(high))
        return trial.suggest_float(f"x{gene}", low, high)

    optuna.logging.set_verbosity(optuna.logging.CRITICAL)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(lambda trial: task([suggested(trial, gene) for gene in range(len(task.low))]))


PEERS = {
    "bbob": {"lq-CMA-ES": partial(with_cma, fmin=cma.fmin_lq_surr2), "CMA-ES": with_cma},
    "pbo": {"(1+1) EA": with_one_plus_one},
    "mixint": {"CMA-ES": with_cma},
    "constrained": {"CMA-ES, augmented Lagrangian": with_cma},
    "tuning": {"Optuna's TPE": with_optuna},
}


def is_ahead_of_nsga2(name):
    """Tell whether our median hypervolume is the larger, with as many calls and with 2,000."""
    known = get_problem(name, **FRONTS[name])

    def outcomes(rows):
        scores, rules = known.evaluate(np.array(rows), return_values_of=["F", "G"])
        return gf.Outcome(*scores.T, violations=list(rules.T))

    space = gf.Reals(known.xl, known.xu, known.n_var)
    problem, seeds = gf.Problem(space, gf.batched(outcomes), goals=["min"] * known.n_obj), (1, 2, 3)
    runs = [[minimize(known, NSGA2(), ("n_eval", FRONT_CALLS), seed=seed).F for seed in seeds]]
    runs += [
        [gf.solve(problem, s, budget=n).front.objectives for s in seeds]
        for n in (FRONT_CALLS, 2000)
    ]
    seen = np.vstack([front for fronts in runs for front in fronts])
    best = seen[moocore.is_nondominated(seen)]
    reference = best.max(axis=0) + np.ptp(best, axis=0)
    theirs, *ours = (
        np.median([moocore.hypervolume(f, ref=reference) for f in fronts]) for fronts in runs
    )
    return [volume > theirs for volume in ours]


def compare(suite, peer, ours, theirs):
    pairs = list(zip(SUITES[suite], ours, theirs, strict=True))
    if suite == "tuning":
        wins = np.mean([(1 + np.sign(b.least - a.least)) / 2 for _, a, b in pairs])
        row(suite, peer, f"better on {wins:.0%} of tasks", "", "", "")
        return
    behind = [
        f"f{function}"
        for function in sorted({key[0] for key, a, b in pairs if a.hits or b.hits})
        if lead(*zip(*[(a, b) for key, a, b in pairs if key[0] == function], strict=True)) < 1
    ]
    shares = (f"{share_reached(tasks):.0%}" for tasks in (ours, theirs))
    row(suite, peer, f"{lead(ours, theirs):.1f}", *shares, ", ".join(behind))


def draw(curves):
    figure, parts = Figure(figsize=(10, 3), dpi=110, layout="constrained"), np.geomspace(1e-3, 1)
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (suite, searchers) in zip(panels, curves.items(), strict=True):
        for (name, tasks), style in zip(searchers.items(), ("C0-", "C1--", "C2:"), strict=False):
            shares = [100 * share_reached(tasks, part) for part in parts]
            axes.semilogx(parts, shares, style, label=name.partition(",")[0])
        axes.set(title=suite, xlabel="calls, as a share of the budget", ylim=(0, 100))
        axes.legend(loc="upper left", frameon=False)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("targets reached, %")
    figure.savefig("docs/targets.png")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    header("Public suites", "suite", "peer", "lead", "our targets", "its targets", "behind on")
    wanted, curves = sys.argv[1:] or [*SUITES, "fronts"], {}
    with ProcessPoolExecutor() as pool:
        for suite in filter(SUITES.__contains__, wanted):
            runs = {
                name: list(pool.map(partial(attempt, searcher, suite), SUITES[suite]))
                for name, searcher in {"genfold": with_genfold, **PEERS[suite]}.items()
            }
            for name in PEERS[suite]:
                compare(suite, name, runs["genfold"], runs[name])
            if suite != "tuning":
                curves[suite] = runs
        if "fronts" in wanted:
            ahead = dict(zip(FRONTS, pool.map(is_ahead_of_nsga2, FRONTS), strict=True))
            level, early = np.sum(list(ahead.values()), axis=0)
            behind = ", ".join(name for name in ahead if not ahead[name][0])
            row(
                "fronts",
                "NSGA-II",
                f"better on {level} of {len(ahead)}; on {early} with 2,000 calls",
                "",
                "",
                behind,
            )
    if len(curves) > 1:
        draw(curves)
