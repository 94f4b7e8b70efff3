"""For a given seed, `hermawanto` and each named operator give the same result in every release.

A new operator adds an entry to golden.json. No entry there may ever change.
"""

import json
import math
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np

import genfold as gf
from tests.learners.test_learners import LEARNING
from tests.operators.catalogue import OPERATORS, bound
from tests.strategies import ONE_OF_EACH, PAPER, TREE_SPACES, after, rows, scatter

GOLDEN = Path(__file__).with_name("golden.json")
SPACES = {
    "integers": gf.Integers(-9, 30, 5),
    "bits": gf.Integers(0, 1, 9),
    "reals": gf.Reals(-5, 5, 3),
    "permutations": gf.Permutations(7),
    "subsets": gf.Subsets(12, 4),
    "trees": TREE_SPACES[0],
}


def operator_result(name):
    entry = OPERATORS[name]
    space = SPACES[entry.example]
    evaluated = []
    source = gf.Seeded(5)
    for _ in range(2):
        population, source = space.sample(6, source)
        evaluated.append(gf.Scored(population, [scatter(genes) for genes in rows(population)]))
    operator = bound(name, space, 0.8)
    if entry.role == "survive":
        return rows(operator(*evaluated).population)
    made, source = operator(evaluated[0] if entry.role == "select" else population, source)
    return [rows(made), source.position]


def pinned_results():
    results = {name: operator_result(name) for name in OPERATORS}
    problems = [gf.equation(PAPER), *(gf.Problem(space, scatter) for space in ONE_OF_EACH[:4])]
    for number, problem in enumerate(problems):
        final = after(gf.hermawanto(problem), gf.Seeded(7), 50)
        results[f"hermawanto {number}"] = [
            rows(final.population),
            final.best.chromosome.genes,
            final.source.position,
        ]
    results["normals"] = gf.normals(gf.Seeded(7), 5)[0].tolist()
    results["split"] = [part.uniforms(1)[0].item() for part in gf.Seeded(7, 3).split(2)]
    results["redraws"] = gf.Seeded(7).integers(-(2**62), 2**62 + 9, 8)[0].tolist()
    return json.loads(json.dumps(results))


def bowl(genes):
    return math.fsum(abs(gene - place / 20) for place, gene in enumerate(genes))


def all_results():
    finals = [after(gf.recommended(gf.Problem(s, scatter)), gf.Seeded(7), 120) for s in ONE_OF_EACH]
    wide = [gf.recommended(gf.Problem(gf.Reals(-5, 5, n), bowl)) for n in (9, 40)]  # these use BLAS
    finals += [after(algorithm, gf.Seeded(7), 20) for algorithm in (*LEARNING, *wide)]
    return repr([pinned_results(), [(rows(f.population), f.evaluations) for f in finals]])


def test_a_seed_gives_what_it_always_gave():
    assert pinned_results() == json.loads(GOLDEN.read_text(encoding="utf-8"))


def vector_features():
    core = np._core if hasattr(np, "_core") and hasattr(np._core, "_multiarray_umath") else np.core
    compiled = core._multiarray_umath
    return " ".join(name for name in compiled.__cpu_dispatch__ if compiled.__cpu_features__[name])


def test_a_seed_gives_the_same_run_in_a_new_process_on_an_older_cpu():
    environment = os.environ | {
        "PYTHONHASHSEED": "1",
        "OPENBLAS_CORETYPE": {"x86_64": "Nehalem", "aarch64": "ARMV8"}.get(platform.machine(), ""),
        "NPY_DISABLE_CPU_FEATURES": vector_features(),
    }
    program = "from tests.test_golden import all_results; print(ascii(all_results()))"
    command, root = [sys.executable, "-c", program], GOLDEN.parent.parent
    with subprocess.Popen(command, env=environment, cwd=root, stdout=subprocess.PIPE) as other:
        assert ascii(all_results()) == other.communicate()[0].decode().strip()
    assert other.returncode == 0
