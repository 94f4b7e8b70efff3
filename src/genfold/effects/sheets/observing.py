"""`observe` as users call it: the pure one, after any file has been read."""

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.state import State
from genfold.effects.files import FilePath
from genfold.effects.sheets.reading import opened
from genfold.observing.observe import constraints_in, observed
from genfold.problems.observations import Observations
from genfold.problems.problem import Guesses
from genfold.records.population import G
from genfold.sources.source import S


def observe(
    algorithm: Algorithm[G],
    state: State[G, S] | S,
    results: Observations[G] | FilePath,
    *,
    guesses: Guesses[G] = (),
) -> State[G, S]:
    """Give the state that knows these results too. Given a bare source, begin a run with them.

    The results are pairs or a dictionary of a chromosome and its result, a `Scored` such as another
    run's `top`, a table with the log's columns, or the path of a CSV or .xlsx file.

    Those that match the candidates of `ask` answer them, and `ask` then gives the ones that still
    wait. At first, pass the source and the `guesses` that `ask` got. Other results spend no budget,
    and steer the search. A chromosome that is observed again gets the mean of its scores.

    >>> import genfold as gf
    >>> algorithm = gf.recommended(gf.Problem(gf.Integers(0, 99, length=2)), batch=3)
    >>> first = gf.ask(algorithm, gf.Seeded(1)).candidates
    >>> state = observe(algorithm, gf.Seeded(1), [(first[2], 5.0), ((7, 7), 1.5)])
    >>> gf.ask(algorithm, state).candidates == first[:2], state.best.genes, state.evaluations
    (True, (7, 7), 1)
    """
    given = opened(results, plan_of(algorithm).problem, constraints_in(state))
    return observed(algorithm, state, given, guesses)
