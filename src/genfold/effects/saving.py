"""Save a run to a file, and load it again."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from genfold.core.algorithm import Algorithm, roles_of
from genfold.core.brood import Brood
from genfold.core.errors import BadValueError, brief
from genfold.core.population import G, Population
from genfold.core.problem import Problem, no_objective
from genfold.core.randomness import RandomSource, S
from genfold.core.scoring import score
from genfold.core.state import State
from genfold.effects.fields import Fields
from genfold.effects.files import FilePath, quoted, read_whole, write_whole
from genfold.effects.runfile import FORMAT, VERSION, decode, decode_space, encode

_MOST_RESCORED = 64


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
    roles_of(algorithm)
    advice = " (if the objective is noisy, load with check_scores=False)"
    return state_of(read_document(path), path, algorithm.problem, check_scores, advice)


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
            f"{quoted(path)} has format version {version}, newer than the {VERSION} that this "
            "genfold reads: upgrade genfold"
        )
    return fields


def state_of(
    fields: Fields, path: FilePath, problem: Problem[G], check_scores: bool = True, advice: str = ""
) -> State[G, RandomSource]:
    with reporting_damage(path):
        space: object = decode_space(fields.part("space"))
    foreign = f"{quoted(path)} is from another problem"
    if space != problem.space:
        raise BadValueError(f"{foreign}: its space is {space}, not {problem.space}")
    with reporting_damage(path):
        state = decode(fields, problem.space)
    if state.scored.maximize != problem.maximize:
        raise BadValueError(f"{foreign}: it has maximize={state.scored.maximize}")
    if (
        check_scores
        and problem.objective is not no_objective
        and (difference := _difference_in_scores(state, problem))
    ):
        raise BadValueError(f"{foreign}, or was edited: {difference}{advice}")
    return state


@contextmanager
def reporting_damage(path: FilePath) -> Iterator[None]:
    """Turn a bad value met while reading the file into an error about the file."""
    try:
        yield
    except (BadValueError, RecursionError) as error:
        raise BadValueError(f"{quoted(path)} is damaged or inconsistent: {error}") from None


def _difference_in_scores(state: State[G, S], problem: Problem[G]) -> str | None:
    """A function cannot be saved, so we know an objective by the scores that it gives."""
    size = len(state.population)
    spread = state.scored.take(np.arange(0, size, math.ceil(size / _MOST_RESCORED)))
    sample = Population.of([state.best.chromosome, *spread.population])
    saved = np.array([state.best.score, *spread.scores])
    fresh = score(problem, problem.space.admit(sample)).scores
    with np.errstate(over="ignore"):  # another CPU may round the last digits differently
        differs = ~np.isclose(fresh, saved, rtol=1e-12, atol=0, equal_nan=True)
    if not differs.any():
        return None
    row = int(differs.argmax())
    genes = brief(sample[row].genes)
    return f"it scores {genes} as {saved[row]}, but this objective gives {fresh[row]}"
