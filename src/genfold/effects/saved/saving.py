"""Save a run to a file, and load it again."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import attrs

from genfold.checks.errors import BadValueError, brief, warn
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.archive.cache import Cache
from genfold.core.brood import Brood
from genfold.core.resuming.earlier import algorithm_in
from genfold.core.state import State, archive_of, top_of
from genfold.effects.files import FilePath, quoted, read_whole, write_whole
from genfold.effects.saved.candidates import asks_for_others, next_candidates
from genfold.effects.saved.corrections import corrected
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.migration import in_space
from genfold.effects.saved.reading import decode, direction_of
from genfold.effects.saved.recognition import any_difference
from genfold.effects.saved.spaces import decode_space
from genfold.effects.saved.writing import FORMAT, VERSION, encode
from genfold.problems.problem import Problem, earlier_of, maximizes, named_goals, no_objective
from genfold.problems.where_and_repair import passes
from genfold.records.details import goal_names
from genfold.records.joining import joined
from genfold.records.population import G, stacked
from genfold.sources.source import RandomSource, S
from genfold.spaces import contrast

_MOST_RESCORED = 65


def save(state: State[G, S], path: FilePath) -> None:
    """Write the state as JSON, whole or not at all.

    `load` opens it, in this release or any later one. The source must be one of genfold's own.
    """
    if isinstance(state, Brood):
        raise BadValueError("save the state or keep the seed, and ask again: the brood is the same")
    if not isinstance(state, State):
        raise BadValueError(f"save needs a State and then a path, not {brief(state)}")
    write_document(document_of(state), path)


def load(
    path: FilePath, algorithm: Algorithm[G], *, check_scores: bool = True
) -> State[G, RandomSource]:
    """Read a saved state, and make sure that it belongs to the algorithm's problem.

    The check scores up to 65 of its chromosomes again. Turn it off for a noisy objective.

    It also opens checkpoints, and the files of `genfold solve --save`. The run goes on at the saved
    population's size. Fields and choices are matched by name. If their order, the learner or its
    settings have changed, the learner begins again from the best so far.
    """
    problem, fields = plan_of(algorithm).problem, read_document(path)
    state = state_of(fields, path, algorithm)
    if check_scores:
        advice = " (if the objective is noisy, load with check_scores=False)"
        check_objective(state, path, problem, _MOST_RESCORED, advice)
    if problem.objective is no_objective and asks_for_others(fields, state, algorithm):
        warn(
            f"{quoted(path)} was saved with other settings or by another version of genfold, so "
            "ask may give other candidates now: first tell any scores that you have to the old one"
        )
    return state


def document_of(state: State[G, S]) -> dict[str, object]:
    return encode(state) | next_candidates(state)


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


def state_of(fields: Fields, path: FilePath, algorithm: Algorithm[G]) -> State[G, RandomSource]:
    """Rebuild the state, if it is of the algorithm's space and goals."""
    problem, foreign = algorithm.problem, f"{quoted(path)} is from another problem"
    had_cache = "seen" in fields
    with reporting_damage(path):
        fields = in_space(fields, problem.space)
        fields = in_space(fields, earlier.space) if (earlier := earlier_of(problem)) else fields
        space: object = decode_space(fields.part("space"))
        maximize, goals = direction_of(fields)
        names = fields.list_of("goal_names", str) if "goal_names" in fields else []
    if earlier and space == earlier.space:
        warn(
            f"{quoted(path)} is from an earlier release, which overlooked some of this problem's "
            "ranges, so the run goes on without searching them: begin a new run to search them all"
        )
    elif space != problem.space:
        raise BadValueError(f"{foreign}: its space is {contrast(space, problem.space)}")
    if goals != problem.goals:
        raise BadValueError(f"{foreign}: it has goals={brief(goals)}")
    if sorted(names) == sorted(ours := goal_names(named_goals(problem))) and tuple(names) != ours:
        raise BadValueError(f"{foreign}: its goals are in the order {brief(names)}")
    if maximize != maximizes(problem):
        raise BadValueError(f"{foreign}: it has maximize={maximize}")
    with reporting_damage(path):
        state = decode(fields, algorithm_in(algorithm, space))
    kept = stacked(state.population, top_of(state).ranked().population)
    if not passes(problem.where, kept).all():
        raise BadValueError(
            f"{foreign}: it has chromosomes that fail where. Begin a new run, and give it the "
            "earlier results as known="
        )
    if rescored := corrected(state, algorithm_in(algorithm, space)):
        warn(f"rounding gave wrong scores in {quoted(path)}, so they have been worked out again")
        return rescored
    return _with_new_cache(state) if had_cache and "seen" not in fields else state


def _with_new_cache(state: State[G, S]) -> State[G, S]:
    """The cache was lost as the genes moved, but the best results need not be paid for again."""
    cache = Cache.of(joined(top_of(state).ranked(), state.scored))
    return attrs.evolve(state, archive=attrs.evolve(archive_of(state), cache=cache))


def check_objective(
    state: State[G, S], path: FilePath, problem: Problem[G], most_calls: int, advice: str = ""
) -> None:
    """Refuse a state whose results this objective does not give."""
    if difference := any_difference(state, problem, most_calls):
        raise BadValueError(
            f"{quoted(path)} is from another problem, or was edited: {difference}{advice}"
        )


@contextmanager
def reporting_damage(path: FilePath) -> Iterator[None]:
    """Turn a bad value met while reading the file into an error about the file."""
    try:
        yield
    except (BadValueError, RecursionError) as error:
        raise BadValueError(f"{quoted(path)} is damaged or inconsistent: {error}") from None
