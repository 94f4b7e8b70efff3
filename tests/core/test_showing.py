"""What a state and a brood say of themselves, at the prompt and in a notebook."""

import pytest

import genfold as gf

SPACE = gf.Integers(0, 9, length=1)


@pytest.mark.parametrize(
    ("result", "goals", "score", "ending", "caption"),
    [
        (2.5, (), "2.5", "", "The best so far:"),
        (gf.Outcome(2.5, violations=[4]), (), "2.5, infeasible: violation=4.0", "", "so far:"),
        ((2.5, 1), ("min", "max"), "2.5", ", front of 1", "The front has 1 members:"),
    ],
)
def test_a_state_shows_its_best(result, goals, score, ending, caption):
    algorithm = gf.recommended(gf.Problem(SPACE, goals=goals), size=2, batch=1)
    state = gf.tell(algorithm, gf.ask(algorithm, gf.Seeded(1), guesses=[[7]]), [result])
    assert repr(state) == (
        f"State(generation=0, evaluations=1, size=2, best score={score}, best genes=(7,){ending})"
    )
    assert f"Generation 0, after 1 calls. Best score {score}. " in state._repr_html_()
    assert caption in state._repr_html_()


def test_a_brood_shows_its_candidates():
    brood = gf.ask(gf.recommended(gf.Problem(SPACE), batch=1), gf.Seeded(1), guesses=[[7]])
    assert repr(brood) == "Brood(candidates=Population.of([(7,)]))"
    assert "<td>7</td>" in brood._repr_html_()
