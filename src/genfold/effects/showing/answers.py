"""What a log tells: which fields mattered, and a picture of all its calls."""

from functools import partial
from typing import TYPE_CHECKING, overload

from genfold.analysis.calls import Calls, all_scores, calls_in
from genfold.analysis.fields import Fields, check_one_goal, plain_fields_of
from genfold.analysis.importance import Importance, importance_in
from genfold.checks.errors import BadValueError, warn
from genfold.effects.files import FilePath
from genfold.effects.sheets.reading import opened
from genfold.effects.showing.plots import check_plottable, drawn
from genfold.problems.columns import score_columns
from genfold.problems.observations import Observations
from genfold.problems.problem import Problem, check_problem
from genfold.records.details import Constraints
from genfold.records.population import G

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def importance(problem: Problem[G], log: Observations[G] | FilePath) -> dict[str, float]:
    """Give each field's share of the variation in the score, the largest first. They add up to 1.

    The log is a list of rows, a data frame or the path of a file. The shares are for the whole of
    each range, and are measured on a model of the calls that did not fail. If that model predicts
    poorly, you get a warning, and equal shares.

    What two fields do together counts for both. It needs 10 different results, serves up to 100
    fields, and refuses orders, subsets, lists and trees. For one of several goals, give a problem
    with just that goal.

    >>> import genfold as gf
    >>> problem, log = gf.Problem(gf.Reals(0, 1, length=2), lambda x: x[0] + 3 * x[1]), []
    >>> _ = gf.solve(problem, budget=30, log=log.append)
    >>> {name: round(share, 1) for name, share in importance(problem, log).items()}
    {'gene.1': 0.9, 'gene.0': 0.1}
    """
    check_one_goal(check_problem(problem))
    if (fields := plain_fields_of(problem)) is None:
        raise BadValueError(
            f"importance cannot serve {problem.space}: in an order, a subset, a list or a tree, no "
            "gene means anything by itself"
        )
    shares, doubt = importance_in(problem, fields, _calls(problem, log).sample)
    if doubt:
        warn(f"{doubt}, so all get the same share: make more calls, or narrow the ranges")
    return shares


@overload
def plot_calls(
    problem: Problem[G], log: Observations[G] | FilePath, path: None = None
) -> "Figure": ...
@overload
def plot_calls(problem: Problem[G], log: Observations[G] | FilePath, path: FilePath) -> None: ...
def plot_calls(
    problem: Problem[G], log: Observations[G] | FilePath, path: FilePath | None = None
) -> "Figure | None":
    """Draw the best score so far, each field's `importance`, and the score against each field.

    The log is a list of rows, a data frame or the path of a file. Failed and infeasible calls are
    marked. Write a PNG, SVG, PDF or JPEG file, or with no `path` return the figure.
    """
    check_plottable(path)
    check_one_goal(check_problem(problem))
    from genfold.effects.showing.calls_picture import Scores, picture

    calls, fields = _calls(problem, log), plain_fields_of(problem)
    scores = Scores(score_columns(problem)[0], problem.maximize, *all_scores(problem, calls))
    ranking = _ranking(problem, fields, calls) if fields else Importance({})
    return drawn(partial(picture, scores, ranking, fields, calls.sample), path)


def _calls(problem: Problem[G], log: Observations[G] | FilePath) -> Calls[G]:
    return calls_in(problem, opened(log, problem, Constraints()))


def _ranking(problem: Problem[G], fields: Fields, calls: Calls[G]) -> Importance:
    """The picture is worth having even where the fields cannot be ranked. Then it says why."""
    try:
        return importance_in(problem, fields, calls.sample)
    except BadValueError as error:
        return Importance(dict.fromkeys(fields.columns(), 0.0), str(error))
