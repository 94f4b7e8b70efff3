"""Files of format 3, with every record that it adds. They never change, and open for good."""

import gzip
import json
import re
from contextlib import nullcontext
from pathlib import Path

import pytest

import genfold as gf
from genfold.effects.saved.names import SAVED_NAMES
from tests.effects.saved.labs_3 import LABS
from tests.effects.saved.released import CUBE, INTEGERS, bowl, with_goals, with_rules
from tests.strategies import TYPED, scatter

VERSION_3 = Path(__file__).with_name("version_3")
WALKED = "turn_of_the_walker", "cooperation"
RUNS = {  # each was saved at generation 30 of seed 7
    "walker": gf.recommended(with_rules(gf.Permutations(6))),
    "turns": gf.recommended(gf.Problem(INTEGERS, scatter)),
    "sweep": gf.recommended(with_goals(gf.Subsets(30, 4))),
    "front": gf.recommended(with_goals(CUBE)),
    "shares": gf.recommended(gf.Problem(gf.Shares(3, high=0.8), bowl)),
    "nested": gf.recommended(gf.Problem(TYPED[2].space, bowl)),
    "noisy": gf.recommended(with_rules(CUBE), noisy=True),
}


def text_of(name):
    return gzip.decompress((VERSION_3 / f"{name}.json.gz").read_bytes()).decode()


def arrays_in(memory):
    return set(re.findall(r'"array": "[^"]*"', json.dumps(memory)))


@pytest.mark.parametrize("name", RUNS)
def test_a_file_opens_whole_and_goes_on(name, tmp_path):
    (path := tmp_path / "run.json").write_text(text_of(name))
    state = gf.load(path, RUNS[name])
    assert state.memory is not None
    gf.save(state, path)
    again, saved = json.loads(path.read_text()), json.loads(text_of(name))
    if name in ("turns", "nested"):  # their schedulers have become compositions
        assert arrays_in(again.pop("memory")) >= arrays_in(saved.pop("memory"))
        saved["version"] = 4
    assert again == saved
    assert gf.load(path, RUNS[name]) == state
    assert gf.run(RUNS[name], state, gf.Generations(39)).evaluations > state.evaluations


def test_the_files_hold_every_record_that_is_kept_between_generations():
    saved = set(re.findall(r'"record": "(\w+)"', "".join(map(text_of, RUNS))))
    added = {names.record for names in SAVED_NAMES.values() if names.version == 3}
    assert added - saved == {"Proposal", "Beliefs"}  # which live only from ask to tell


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", LABS)
def test_a_lab_opens_with_its_memory_and_says_if_it_asks_for_others(name, tmp_path):
    problem, settings, generation = LABS[name]
    (path := tmp_path / "lab.json").write_text(text_of(f"labs/{name}"))
    lab = gf.recommended(problem, **settings)
    # The walker has become better since. Any other warning is an error here.
    with pytest.warns(match="other candidates") if name in WALKED else nullcontext():
        state = gf.load(path, lab)
    assert state.generation == generation
    assert state.memory is not None
    for _ in range(30):
        brood = gf.ask(lab, state)
        state = gf.tell(lab, brood, [scatter(it.genes) for it in brood.candidates])
    gf.save(state, path)
    assert gf.load(path, lab) == state
