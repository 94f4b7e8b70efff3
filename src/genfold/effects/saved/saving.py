"""Save a run to a file, and load it again."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from genfold.checks.errors import BadValueError, brief, warn
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.state import State, learner_of
from genfold.effects.files import FilePath, quoted, read_whole, write_whole
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.parts import decode_space
from genfold.effects.saved.states import FORMAT, VERSION, decode, direction_of, encode
from genfold.problems.problem import Problem, maximizes, no_objective
from genfold.problems.scoring import score
from genfold.records.population import G, Population, stacked
from genfold.records.scored import violations_of
from genfold.sources.source import RandomSource, S
from genfold.spaces import contrast

_MOST_RESCORED = 65


def save(state: State[G, S], path: FilePath) -> None:
    """Write the state as JSON, whole or not at all."""
    if isinstance(state, Brood):
        raise BadValueError("save the state or keep the seed, and ask again: the brood is the same")
    if not isinstance(state, State):
        raise BadValueError(f"save needs a State and then a path, not {brief(state)}")
    write_document(encode(state), path)


def load(
    path: FilePath, algorithm: Algorithm[G], *, check_scores: bool = True
) -> State[G, RandomSource]:
    """Read a saved state, and make sure that it belongs to the algorithm's problem.

    The check scores a few of its chromosomes again. Turn it off for a noisy objective.
    """
    plan = plan_of(algorithm)
    advice = " (if the objective is noisy, load with check_scores=False)"
    calls = _MOST_RESCORED if check_scores else 0
    state = state_of(read_document(path), path, algorithm, calls, advice)
    learner = learner_of(state)
    if algorithm.problem.objective is no_objective and learner not in (None, plan.learner_name):
        warn(
            f"{quoted(path)} was saved with another budget, batch, size or learner, so ask gives "
            "other candidates now: first tell any scores that you have to the old algorithm"
        )
    return state


def write_document(document: dict[str, object], path: FilePath) -> None:
    try:
        # One field a line: short enough to read, and far quicker than `indent`.
        lines = [f'"{name}": {json.dumps(v, allow_nan=False)}' for name, v in document.items()]
    except (TypeError, ValueError) as error:
        raise BadValueError(f"the run holds a value that JSON cannot: {error}") from None
    write_whole(path, ("{\n " + ",\n ".join(lines) + "\n}\n").encode())


def read_document(path: FilePath) -> Fields:
    """Parse a file, and make sure that it is a saved run of a version that we know."""
    content = read_whole(path)
    try:
        document = json.loads(content)  # from bytes, it finds the encoding and drops any mark
    except (ValueError, RecursionError) as error:
        raise BadValueError(f"{quoted(path)} is cut off, or is not JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise BadValueError(f"{quoted(path)} is JSON, but not a run saved by genfold")
    fields = Fields(document)
    with reporting_damage(path):
        version = fields.count("version", least=1)
    if version > VERSION:
        raise BadValueError(
            f"{quoted(path)} has format version {brief(version)}, newer than the {VERSION} that "
            "this genfold reads: upgrade genfold"
        )
    return fields


def state_of(
    fields: Fields,
    path: FilePath,
    algorithm: Algorithm[G],
    most_calls: int,
    advice: str = "",
    *,
    may_vary: bool = False,
) -> State[G, RandomSource]:
    """Rebuild the state, and spend up to `most_calls` to recognise its objective.

    With `may_vary`, an objective passes if it does not even agree with itself.
    """
    problem, foreign = algorithm.problem, f"{quoted(path)} is from another problem"
    with reporting_damage(path):
        space: object = decode_space(fields.part("space"))
        maximize, goals = direction_of(fields)
    if space != problem.space:
        raise BadValueError(f"{foreign}: its space is {contrast(space, problem.space)}")
    if goals != problem.goals:
        raise BadValueError(f"{foreign}: it has goals={brief(goals)}")
    if maximize != maximizes(problem):
        raise BadValueError(f"{foreign}: it has maximize={maximize}")
    with reporting_damage(path):
        state = decode(fields, algorithm)
    can_check = most_calls and problem.objective is not no_objective
    if can_check and (difference := _difference_in_scores(state, problem, most_calls)):
        is_varying = may_vary and _difference_in_scores(state, problem, most_calls) != difference
        if not is_varying:
            raise BadValueError(f"{foreign}, or was edited: {difference}{advice}")
    return state


@contextmanager
def reporting_damage(path: FilePath) -> Iterator[None]:
    """Turn a bad value met while reading the file into an error about the file."""
    try:
        yield
    except (BadValueError, RecursionError) as error:
        raise BadValueError(f"{quoted(path)} is damaged or inconsistent: {error}") from None


def _difference_in_scores(state: State[G, S], problem: Problem[G], most_calls: int) -> str | None:
    """A function cannot be saved, so we know an objective by the results that it gives."""
    size, best = len(state.population), state.best
    worst_first = state.scored.ranking()[::-1]
    spread = state.scored.take(worst_first[:: math.ceil(size / (most_calls - 1))])
    sample = stacked(problem.space.admit(Population.of([best.chromosome])), spread.population)
    fresh = score(problem, sample)
    found = np.column_stack((fresh.objectives, violations_of(fresh)))
    of_best = [best.score, *found[0, 1:-1], best.violation]
    saved = np.vstack((of_best, np.column_stack((spread.objectives, violations_of(spread)))))
    with np.errstate(all="ignore"):  # another CPU may round the last digits differently
        differs = ~np.isclose(found, saved, rtol=1e-12, atol=0, equal_nan=True)
        differs[:, -1] &= ~np.isclose(found[:, -1], saved[:, -1], rtol=1e-9, atol=1e-9)
    if not differs.any():
        return None
    row, column = divmod(int(differs.argmax()), differs.shape[1])
    verb = "breaks the rules by" if column == differs.shape[1] - 1 else "scores"
    return (
        f"in it {brief(sample[row].genes)} {verb} {saved[row, column]}, "
        f"but this objective gives {found[row, column]}"
    )
