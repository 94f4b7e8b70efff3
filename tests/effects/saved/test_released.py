"""The files that a release wrote open whole, for good."""

import inspect
import json
import pkgutil
import re

import pytest

import genfold as gf
from genfold.effects.saved.names import SAVED_NAMES
from genfold.problems.problem import no_objective
from tests.effects.saved.released import RUNS, VERSION_2
from tests.strategies import Counted, rows, with_objective


def test_every_file_has_its_run():
    assert {path.stem for path in VERSION_2.iterdir()} == set(RUNS)


OTHER_SEARCH = ["front_symbols", "integers", "permutations", "subsets", "screening", "cma_rules"]
SAME_SEARCH = ["cut_short_first", "cut_short_paper", "pyramid", "pyramid_rules"]  # as saved it


@pytest.mark.parametrize("name", RUNS)
def test_a_file_loses_nothing_on_its_way_in_and_out(name, tmp_path):
    path = VERSION_2 / f"{name}.json"
    gf.save(gf.load(path, RUNS[name].algorithm), tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == path.read_text()


@pytest.mark.parametrize("name", [name for name in RUNS if name not in SAME_SEARCH])
def test_a_file_goes_on_under_a_newer_search(name):
    algorithm, generations, *_ = RUNS[name]
    loaded = gf.load(VERSION_2 / f"{name}.json", algorithm)
    final = gf.run(algorithm, loaded, gf.Generations(generations + 9))
    assert final.evaluations > loaded.evaluations
    assert final.best.violation <= loaded.best.violation


@pytest.mark.parametrize("name", OTHER_SEARCH)
def test_a_lab_is_warned_of_a_newer_search(name):
    lab = with_objective(RUNS[name].algorithm, no_objective)
    with pytest.warns(UserWarning, match="other candidates"):
        gf.load(VERSION_2 / f"{name}.json", lab)


@pytest.mark.parametrize("name", SAME_SEARCH)
def test_a_file_goes_on_as_the_straight_run(name):
    algorithm, generations, _, guesses = RUNS[name]
    loaded, objective = (
        gf.load(VERSION_2 / f"{name}.json", algorithm),
        Counted(algorithm.problem.objective),
    )
    until = gf.Generations(generations + 9)
    final = gf.run(with_objective(algorithm, objective), loaded, until)
    assert final == gf.run(algorithm, gf.start(algorithm, gf.Seeded(7), guesses=guesses), until)
    assert final.evaluations == loaded.evaluations + len(objective.calls)


@pytest.mark.parametrize("name", RUNS)
def test_a_state_holds_what_its_file_says(name):
    saved = json.loads((VERSION_2 / f"{name}.json").read_text())
    state = gf.load(VERSION_2 / f"{name}.json", RUNS[name].algorithm)
    assert rows(state.population) == list(map(tuple, saved["population"]))
    assert (state.evaluations, state.best.score) == (saved["evaluations"], saved["best"]["score"])
    assert (state.memory is not None) == ("memory" in saved)


def test_the_table_names_just_the_records_that_our_memories_hold():
    kinds = [pkgutil.resolve_name(path) for path in SAVED_NAMES]
    for kind, names in zip(kinds, SAVED_NAMES.values(), strict=True):
        assert set(names.fields) <= set(inspect.signature(kind).parameters)
    text = "".join(path.read_text() for path in VERSION_2.iterdir())
    saved = {"Chromosome", *re.findall(r'"record": "(\w+)"', text)}
    assert {names.record for names in SAVED_NAMES.values() if names.version == 2} == saved


def test_a_lab_with_many_genes_is_warned_that_cma_es_begins_elsewhere(tmp_path):
    lab, path = gf.recommended(gf.Problem(gf.Reals(0, 1, 40)), batch=2), tmp_path / "lab.json"
    gf.save(gf.tell(lab, gf.ask(lab, gf.Seeded(1)), [1, 2]), path)
    as_released = {name: it for name, it in json.loads(path.read_text()).items() if name != "next"}
    path.write_text(json.dumps(as_released))
    with pytest.warns(UserWarning, match="other candidates"):
        gf.load(path, lab)
