"""No row is lost or doubled: not on a shared file, not after a kill, not after a failed write."""

import csv
import itertools
import os
import random
import shutil
import tempfile
import warnings
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import genfold as gf
from genfold.effects import files
from genfold.effects.checkpoints import autosave
from genfold.effects.log import file as log_file
from tests.cli.test_process import posix_only
from tests.effects.test_checkpoints import run_program
from tests.strategies import Counted, Nested, rich, scatter

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SPACE = gf.Integers(0, 999, 3)
OLD = Path(__file__).parent / "saved" / "version_3"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_in(path="calls.csv"):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


def calls_in(path="calls.csv"):
    return [int(row["call"]) for row in rows_in(path)]


def solve(seed, budget, objective=scatter, name="run", **more):
    problem = objective if isinstance(objective, gf.Problem) else gf.Problem(SPACE, objective)
    more = {"checkpoint": f"{name}.json", "log": "calls.csv", "batch": 4} | more
    return gf.solve(problem, seed, budget=budget, **more)


class Killed(KeyboardInterrupt):
    """It notes the folder as a kill would leave it, with nothing saved on the way out."""

    def __init__(self):
        self.files = {path: path.read_bytes() for path in Path().glob("[!.]*.*")}

    def restore(self):
        for path in Path().glob("*.*"):
            path.unlink()
        for path, content in self.files.items():
            path.write_bytes(content)


def killed(run):
    with pytest.raises(Killed) as caught:
        run()
    caught.value.restore()


def refusing(is_refused):
    """Let the log's file refuse each write for which this says so."""

    def guarded(write):
        def attempt(path, content):
            if path.name == "calls.csv" and is_refused():
                raise files.FileError("cannot write 'calls.csv': Permission denied")
            write(path, content)

        return attempt

    writers = {name: guarded(getattr(files, name)) for name in ("append_to", "write_whole")}
    return mock.patch.multiple(log_file, **writers)


class SharedLog(RuleBasedStateMachine):
    """Each call gets a serial number, so the file can be held against the calls that were made."""

    def __init__(self):
        super().__init__()
        self.home, self.folder = Path.cwd(), tempfile.TemporaryDirectory()
        os.chdir(self.folder.name)
        self.serials, self.paid, self.seen = itertools.count(), {}, []
        self.budgets = dict.fromkeys("abc", 0)

    def run(self, name, seed, budget, ending=None, at=None, refused=(), saves_often=False):
        calls, paid = itertools.count(), self.paid.setdefault(name, [])

        def objective(genes):
            if next(calls) == at and ending:
                raise ending()
            paid.append(next(self.serials))
            late = {f"key {paid[-1] // 20}": "a,\n"}
            return gf.Outcome(scatter(genes), info={"serial": paid[-1], **late})

        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings(action="ignore"))
            stack.enter_context(refusing(lambda: len(paid) - earlier in refused))
            stack.enter_context(mock.patch.object(autosave, "_WORK_PER_SAVE", 0))
            stack.enter_context(mock.patch.object(autosave, "_SAVE_EVERY", 0 if saves_often else 9))
            earlier, checkpoint = len(paid), name and f"{name}.json"
            try:
                solve(seed, budget, objective, checkpoint=checkpoint, check_scores=False)
            except Killed as kill:
                kill.restore()
            except (KeyboardInterrupt, KeyError):
                pass

    @rule(
        name=st.sampled_from("abc"),
        more=st.integers(1, 9),
        ending=st.sampled_from([None, KeyboardInterrupt, KeyError, Killed]),
        at=st.integers(0, 8),
        refused=st.sets(st.integers(0, 9)),
        saves_often=st.booleans(),
    )
    def go_on(self, name, more, ending, at, refused, saves_often):
        self.budgets[name] += more
        saves_often |= bool(refused)  # a kill takes with it what no file has yet
        self.run(name, int(name == "c"), self.budgets[name], ending, at, refused, saves_often)

    @rule(seed=st.integers(0, 1), budget=st.integers(1, 9), refused=st.sets(st.integers(0, 9)))
    def run_without_a_checkpoint(self, seed, budget, refused):
        self.run(None, seed, budget, refused=refused)

    @invariant()
    def rows_are_only_added(self):
        serials = [int(row["serial"]) for row in rows_in()] if Path("calls.csv").exists() else []
        assert serials[: len(self.seen)] == self.seen
        self.seen = serials

    def teardown(self):
        try:
            for name, budget in self.budgets.items():
                self.run(name, int(name == "c"), budget + 1)
                assert len(self.paid[name]) <= budget + 1  # so no call was made twice
            rows = [row for path in Path().glob("calls*.csv") for row in rows_in(path)]
            assert sorted(int(row["serial"]) for row in rows) == list(range(next(self.serials)))
            assert len(self.paid["c"]) == self.budgets["c"] + 1
        finally:
            os.chdir(self.home)
            self.folder.cleanup()


TestSharedLog = SharedLog.TestCase
TestSharedLog.settings = settings(stateful_step_count=8)


@pytest.mark.parametrize("other_seed", [1, 2])
def test_runs_that_take_turns_keep_all_their_rows(other_seed):
    for budget in 30, 30, 50:
        solve(1, budget, name="one")
        solve(other_seed, budget, name="other")
    assert calls_in() == [*range(1, 31)] * 2 + [*range(31, 51)] * 2


@pytest.mark.parametrize(
    "problem",
    [
        lambda objective: gf.Problem(gf.Reals(0, 1, 3), objective),
        lambda objective: gf.Problem(gf.Symbols(["NA", "1/2", ""], 6), objective),
        lambda objective: gf.typed(Nested, objective),
    ],
)
def test_a_killed_run_takes_its_unsaved_results_from_the_log(problem):
    def results(genes):
        return rich(genes, goals=1, rules=2) if scatter(genes) % 5 else float("nan")

    straight = solve(1, 40, problem(results), name="straight", log="straight.csv")
    objective = Counted(results, fails_at=23, error=Killed)
    killed(lambda: solve(1, 40, problem(objective)))
    solve(2, 5, problem(lambda genes: gf.Outcome(0, violations={"other": 1})), name="other")
    assert solve(1, 40, problem(objective), check_scores=False).top(40) == straight.top(40)
    assert (len(objective.calls), calls_in()) == (40, [*range(1, 24), *range(1, 6), *range(24, 41)])


def test_a_noisy_run_keeps_the_readings_that_it_logged():
    objective = Counted(lambda genes: random.random(), fails_at=23, error=Killed)
    killed(lambda: solve(1, 40, objective, noisy=True))
    solve(1, 40, objective, noisy=True)
    assert (len(objective.calls), calls_in()) == (40, [*range(1, 41)])


def test_a_log_that_version_3_wrote_up_to_a_kill_goes_on():
    shutil.copy(OLD / "killed.json", "run.json")
    old = Path(shutil.copy(OLD / "killed.csv", "calls.csv")).read_bytes()
    objective = Counted(sum)
    solve(1, 40, objective, check_scores=False)
    assert Path("calls.csv").read_bytes().startswith(old)
    assert (len(objective.calls), calls_in()) == (40 - 23, [*range(1, 41)])


def test_a_refused_row_is_tried_again():
    attempts = itertools.count()
    with (
        refusing(lambda: next(attempts) in (3, 4)),
        pytest.warns(UserWarning, match="denied") as caught,
    ):
        solve(1, 9, checkpoint=None)
    assert (calls_in(), len(caught)) == ([*range(1, 10)], 1)


def test_rows_that_are_refused_to_the_end_go_into_another_file():
    attempts = itertools.count()
    with refusing(lambda: next(attempts) > 3), pytest.warns(UserWarning, match="denied") as caught:
        solve(1, 9, checkpoint=None)
    assert "lacks calls 4 to 9: those rows are in" in str(caught[-1].message)
    assert (calls_in(), calls_in("calls-rest.csv")) == ([1, 2, 3], [*range(4, 10)])


@posix_only
def test_a_full_disk_leaves_no_half_row_and_the_checkpoint_has_the_rest():
    program = """
import resource, genfold as gf
resource.setrlimit(resource.RLIMIT_FSIZE, (MOST, -1))
problem = gf.Problem(gf.Integers(0, 999, 3), lambda x: gf.Outcome(sum(x), info={"i": "i" * 2000}))
gf.solve(problem, budget=12, batch=4, checkpoint="run.json", log="calls.csv")
"""
    assert "lacks calls 11 to 12" in run_program(program.replace("MOST", "21000")).stderr
    assert calls_in() == [*range(1, 11)]
    assert run_program(program.replace("MOST", "-1")).stderr == ""
    assert calls_in() == [*range(1, 13)]


def test_a_function_that_fails_to_log_is_told_which_calls_it_lacks():
    problem = gf.Problem(SPACE, gf.batched(lambda table: table.sum(axis=1)))
    with pytest.warns(UserWarning, match="calls 3 to 4"), pytest.raises(OSError, match="full"):
        solve(1, 9, problem, log=Counted(id, fails_at=2, error=OSError("full")))


def test_a_file_that_is_deleted_during_a_run_gets_its_header_again():
    calls = itertools.count()
    solve(1, 6, lambda genes: (next(calls) == 3 and Path("calls.csv").unlink()) or 0)
    assert calls_in() == [4, 5, 6]


def test_notes_in_the_file_outlast_a_new_column():
    Path("calls.csv").write_text(
        "call,generation,gene.0,gene.1,gene.2,score,error,,\n1,0,1,2,3,6,,a,b,c"
    )
    solve(1, 1, lambda genes: gf.Outcome(0, info={"new": 1}))
    assert Path("calls.csv").read_text().splitlines()[1] == "1,0,1,2,3,6,,,a,b,c"


def test_very_long_and_unprintable_cells_are_logged_and_read_back():
    class Mute:
        __str__ = None

    info = {"long": "x" * 200_000, "mute": Mute(), "huge": 10**5000}
    for budget in 2, 4:
        solve(1, budget, lambda genes: gf.Outcome(0, info=info))
    assert pd.read_csv("calls.csv").long.str.len().tolist() == [200_000] * 4


def test_a_constraint_that_a_run_did_not_have_is_blank_in_its_rows():
    def ruled(genes):
        return gf.Outcome(sum(genes), violations={"least": 900 - sum(genes)})

    for objective in sum, ruled, sum:
        solve(1, 30, objective, checkpoint=None)
    table = pd.read_csv("calls.csv")
    assert table["violation.least"].notna().tolist() == [False] * 30 + [True] * 30 + [False] * 30
    with pytest.warns(UserWarning, match="a violation is blank"):
        final = solve(1, 1, ruled, known=table.drop_duplicates("score"), checkpoint=None)
    assert sum(final.best.genes) >= 900


@pytest.mark.parametrize(
    ("mark", "texts"),
    [
        ("'", ["50%", "1,000", "$5", "5 €", "1/2", "1 1/2", "3-4", "(5)", "1.2.3", "#DIV/0!"]),
        ("'", ["2026-01-02", "2026-01-02T03:04:05Z", "12:30", "3 PM", "May 5", "Jan 5, 2026"]),
        ("", ["l2", "may", "5 apples", "(1, 2)", "[1, 2]", "x-1", "e1", "%"]),
    ],
)
def test_text_that_a_spreadsheet_would_change_is_marked(mark, texts):
    solve(1, 1, lambda genes: gf.Outcome(0, info={f"{n}%": it for n, it in enumerate(texts)}))
    (row,) = rows_in()
    assert [row[f"{n}%"] for n in range(len(texts))] == [mark + text for text in texts]
