import json
import math
import os
import stat
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import PAPER, after, algorithms, rows, scatter, sources

ALGORITHM = gf.hermawanto(gf.equation(PAPER))
STATE = after(ALGORITHM, gf.Seeded(7), 20)
VERSION_1 = Path(__file__).with_name("version_1")


@pytest.fixture
def path(tmp_path):
    gf.save(STATE, tmp_path / "run.json")
    return tmp_path / "run.json"


@given(algorithms(), sources, st.sampled_from(["seeded", "split", "recording", "scripted"]))
def test_a_resumed_run_equals_the_straight_one(tmp_path, algorithm, source, kind):
    source = {
        "seeded": source,
        "split": source.split()[1],
        "recording": gf.Recording(source),
        "scripted": gf.Scripted(after(algorithm, gf.Recording(source), 5).source.draws),
    }[kind]
    early = after(algorithm, source, 2)
    gf.save(early, tmp_path / "run.json")
    loaded = gf.load(tmp_path / "run.json", algorithm)
    assert loaded == early
    assert gf.run(algorithm, loaded, gf.Generations(5)) == after(algorithm, source, 5)


def test_odd_scores_and_a_huge_seed_survive_in_valid_json(path):
    problem = gf.Problem(
        gf.Integers(0, 2, 1), lambda genes: [math.nan, math.inf, -math.inf][genes[0]]
    )
    algorithm = gf.hermawanto(problem, size=3)
    state = gf.start(algorithm, gf.Seeded(10**5000), gf.Population.of([[0], [1], [2]]))
    gf.save(state, path)
    assert json.loads(path.read_text(), parse_constant=pytest.fail)["scores"] == [
        "NaN",
        "Infinity",
        "-Infinity",
    ]
    assert gf.load(path, algorithm) == state


def test_version_1_files_open_for_good(genfold):
    state = gf.load(VERSION_1 / "command.json", ALGORITHM)
    assert state == STATE
    resumed = genfold("resume", VERSION_1 / "command.json", "--generations", 50, "--json")
    assert resumed == genfold("solve", PAPER, "--algorithm", "hermawanto", "--seed", 7, "--json")
    for name, space in [
        ("reals", gf.Reals(-5, 5, 2)),
        ("symbols", gf.Symbols("aé", 9)),
        ("permutations", gf.Permutations(6)),
    ]:
        saved = json.loads((VERSION_1 / f"{name}.json").read_text())
        state = gf.load(VERSION_1 / f"{name}.json", gf.recommended(gf.Problem(space, scatter)))
        assert rows(state.population) == list(map(tuple, saved["population"]))
        assert (state.generation, state.evaluations) == (2, saved["evaluations"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_that_an_editor_saved_again_loads_the_same(path, encoding):
    text = json.dumps(json.loads(path.read_text()), indent="\t", sort_keys=True)
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert gf.load(path, ALGORITHM) == STATE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "cut off"),
        (b'{"format": "genf', "cut off"),
        (b"\x80\x04\x95", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[1]", "not a run"),
        (b'{"version": 1}', "not a run"),
    ],
    ids=range(6),
)
def test_a_foreign_file_is_named(path, content, message):
    path.write_bytes(content)
    with pytest.raises(gf.BadValueError, match=rf"run\.json.*{message}"):
        gf.load(path, ALGORITHM)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 5}, "version 5, newer"),
        ({"scores": [math.nan] * 6}, 'write "NaN", in quotes'),
        (
            {"space": {"kind": "typed", "genes": [{"name": "rate"}]}},
            "gene 1, 'rate': .*low is missing",
        ),
        ({"generation": 0}, "more generations"),
        ({"generation": -1}, "generation .* -1"),
        ({"scores": [99]}, "6 chromosomes need"),
        ({"scores": [-1] * 6}, "better score than its best"),
        ({"scores": [999] * 6}, "was edited"),
        ({"population": [[1, 2, 3, 99]] * 6}, "outside"),
        ({"source": {"kind": "os.system"}}, "no kind of source"),
        ({"space": {"kind": "graphs"}}, "no kind of space"),
        ({"space": {"kind": "trees"}}, "forms is missing"),
    ],
)
def test_an_inconsistent_file_is_explained(path, change, message):
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(gf.BadValueError, match=message):
        gf.load(path, ALGORITHM)


def damaged(document):
    """Yield the document with each part in turn removed, or replaced by the wrong kind of thing."""
    yield from (None, "x", {"x": 1}, [[None]], -0.5)
    if isinstance(document, dict):
        for key, part in document.items():
            yield {name: value for name, value in document.items() if name != key}
            yield from (document | {key: broken} for broken in damaged(part))
    elif isinstance(document, list) and document:
        yield from ([broken, *document[1:]] for broken in damaged(document[0]))


def test_damage_to_any_field_is_refused_in_a_line_or_two(genfold):
    for document in damaged(json.loads((VERSION_1 / "command.json").read_text())):
        Path("run.json").write_text(json.dumps(document))
        status, _, error = genfold("resume", "run.json")
        assert (status, "run.json" in error, error.count("\n") <= 3) == (2, True, True), document


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (gf.equation(PAPER, high=40), r"its space is Integers\(0, 30"),
        (gf.equation("a + 2b + 3c + 4d = 29", high=30), "this objective gives"),
        (gf.Problem(STATE.space, ALGORITHM.problem.objective, maximize=True), "maximize=False"),
    ],
)
def test_a_run_of_another_problem_is_refused(path, problem, message):
    with pytest.raises(gf.BadValueError, match=f"another problem.*{message}"):
        gf.load(path, gf.hermawanto(problem))


def test_the_check_of_scores_can_be_turned_off(path):
    noisy = gf.hermawanto(gf.Problem(STATE.space, pytest.fail))
    assert gf.load(path, noisy, check_scores=False) == STATE


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_save_leaves_the_earlier_file_intact(path, monkeypatch, fault):
    def fail(descriptor):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(gf.GenfoldError if isinstance(fault, OSError) else KeyboardInterrupt):
        gf.save(gf.step(ALGORITHM, STATE), path)
    assert gf.load(path, ALGORITHM) == STATE
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_save_keeps_a_link_and_a_mode(path):
    link, later = path.with_name("link"), gf.step(ALGORITHM, STATE)
    link.symlink_to(path)
    path.chmod(0o600)
    gf.save(later, link)
    assert gf.load(path, ALGORITHM) == later
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_missing_file_is_both_our_error_and_the_usual_one(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"cannot read .*gone\.json") as caught:
        gf.load(tmp_path / "gone.json", ALGORITHM)
    assert isinstance(caught.value, gf.GenfoldError)
