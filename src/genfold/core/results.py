"""Hand a brood's results out to its elders and its children."""

from typing import Generic, NamedTuple

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.core.archive.archive import EMPTY_ARCHIVE
from genfold.core.brood import Brood
from genfold.core.constraints import beside_earlier
from genfold.core.state import State, archive_of
from genfold.problems.identity import objective_key
from genfold.problems.problem import Problem, other_direction, scored_for
from genfold.records.population import G, Population
from genfold.records.ranking import resized
from genfold.records.readings import RawResults, Results, read_batch
from genfold.records.scored import Scored, details_of, with_origin
from genfold.sources.source import S, S_co


class ScoredBrood(NamedTuple, Generic[G, S_co]):
    """A generation once everyone in it has a score."""

    elders: Scored[G] | None  # a fresh population has none
    children: Scored[G]
    results: Scored[G]  # what the objective said in this generation
    brood: Brood[G, S_co]


def with_results(brood: Brood[G, S], results: Scored[G]) -> ScoredBrood[G, S]:
    """Give everyone a score. In the paper, the results are simply the children's."""
    if brood.trials:  # some of its results came back earlier
        results = brood.trials.completed(results)
    if not is_plain(results, brood.before):  # there may be constraints, to line up by name
        results = beside_earlier(results, brood.before)
    elders, children = brood.elders, results
    if brood.rescored_count:  # a noisy run has scored its elders again
        rows, count = np.arange(len(results)), brood.rescored_count
        elders, children = results.take(rows[:count]), results.take(rows[count:])
    if brood.lookup:  # some children's scores were known, and cost no call
        children = with_origin(brood.lookup.scored(brood.children, results), len(results))
    if elders is None:  # the children are to be the whole population
        children = resized(children, brood.size)
    return ScoredBrood(elders, children, results, brood)


def is_plain(results: Scored[G], before: State[G, S] | None) -> bool:
    """Tell whether these are bare scores, in a run that has kept nothing beside its population."""
    return details_of(results) is None and (before is None or archive_of(before) is EMPTY_ARCHIVE)


def checked_results(problem: Problem[G], brood: Brood[G, S], results: Results[G]) -> Scored[G]:
    """Read what `tell` was given, and refuse what is not one result for each candidate."""
    if not isinstance(brood, Brood):
        raise BadValueError(f"tell needs the Brood that ask gave, not {brief(brood)}")
    if brood.problem is not problem:
        _check_same(brood.problem, problem)
    if not isinstance(results, Scored):
        return _read(problem, brood.candidates, results)
    are_its_own = results.population is brood.candidates or results.population == brood.candidates
    if other_direction(results, problem) or not are_its_own:
        raise BadValueError("these scores are not those of the brood's candidates, in this problem")
    return results


def _read(problem: Problem[G], candidates: Population[G], results: RawResults) -> Scored[G]:
    try:
        readings = read_batch(results, candidates, strict=True)
        return scored_for(problem, candidates, readings)
    except BadValueError as error:
        fault = str(error).replace("the objective returned", "tell got")
        raise BadValueError(fault.replace("it must return", "it needs")) from None


def _check_same(theirs: Problem[G], ours: Problem[G]) -> None:
    for name in "space", "goals", "maximize", "target", "objective":
        one, other = (objective_key(getattr(problem, name)) for problem in (theirs, ours))
        if one is not other and one != other:
            raise BadValueError(
                f"the brood is from another problem, with another {name.removesuffix('s')}: "
                "tell it to the algorithm that it was asked of"
            )
