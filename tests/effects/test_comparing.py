"""Several runs of several settings, as a table and as a picture."""

import math

import attrs
import pandas as pd
import pytest

import genfold as gf

PROBLEM = gf.Problem(gf.Integers(0, 99, 3), sum)


def states_of(algorithm, seed, generations=3):
    states = []
    gf.solve(algorithm, seed, gf.Generations(generations), watch=states.append)
    return states


RUNS = {
    size: [states_of(gf.hermawanto(PROBLEM, size), seed) for seed in range(5)] for size in (4, 9)
}


def test_the_table_has_each_runs_rows_with_three_more_columns():
    table = pd.DataFrame(gf.history(RUNS))
    plain = pd.DataFrame(gf.history(RUNS[9][2]))
    own = table[(table.label == 9) & (table.run == 2)]
    assert own[plain.columns].to_numpy().tolist() == plain.to_numpy().tolist()
    assert own.distinct.tolist() == [len(set(it.population)) for it in RUNS[9][2]]
    assert (len(table), len(table.columns), len(plain.columns)) == (40, 10, 7)
    assert gf.history({"one": iter(RUNS[4][0])}) == gf.history({"one": RUNS[4][:1]})


def test_the_picture_has_a_median_and_a_band_for_each_label_against_calls():
    (axes,) = gf.plot(RUNS).axes
    assert len(axes.collections) == 2
    for line, (size, runs) in zip(axes.lines, RUNS.items(), strict=True):
        medians = [sorted(run[n].best.score for run in runs)[2] for n in range(4)]
        assert line.get_xdata().tolist() == [size * n for n in (1, 2, 3, 4)]
        assert line.get_ydata().tolist() == medians


def test_a_run_that_ended_keeps_its_score_and_an_infeasible_one_ranks_last():
    short, long = RUNS[4][0][:1], RUNS[4][1]
    broken = [attrs.evolve(it, best=attrs.evolve(it.best, score=-9, violation=1)) for it in long]
    mixed, lost = gf.plot({"$mixed": [short, short, long], "_lost": [broken]}).axes[0].lines
    assert mixed.get_ydata().tolist() == [short[0].best.score] * 4
    assert all(map(math.isnan, lost.get_ydata()))


@pytest.mark.parametrize("function", [gf.history, gf.plot])
@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        ([], "needs a list of runs"),
        ([[1]], "list of states"),
        ([run[-1] for run in RUNS[4]], "one run"),
    ],
)
def test_what_is_no_list_of_runs_is_refused(function, runs, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        function({"label": runs})


def test_the_legend_says_why_a_label_has_no_line():
    broken = [attrs.evolve(it, best=attrs.evolve(it.best, violation=1)) for it in RUNS[4][0]]
    (legend,) = gf.plot({"kept": RUNS[4], "lost": [broken]}).legends
    assert [it.get_text() for it in legend.texts] == ["kept", "lost (mostly infeasible or failed)"]
