"""How an exception carries the run that it ended."""

from typing import overload

from genfold.checks.errors import notes_of
from genfold.core.state import State
from genfold.problems.problem import Problem
from genfold.records.population import G
from genfold.sources.source import RandomSource, S


@overload
def last_state(error: BaseException) -> State[int | float | str, RandomSource] | None: ...
@overload
def last_state(error: BaseException, problem: Problem[G]) -> State[G, RandomSource] | None: ...
def last_state(error: BaseException, problem: Problem[G] | None = None) -> object:
    """Give the run that this exception or Ctrl-C ended in `solve` or `run`, if it had a score.

    Its `best` counts every result that came back. `run` would finish its last generation, while
    `step` and `ask` begin a new one. Give the `problem` too, and a type checker knows the genes.
    """
    notes = [note for note in getattr(error, "__notes__", ()) if isinstance(note, _Note)]
    states = [note.state for note in notes if problem is None or note.space == problem.space]
    return states[-1] if states else None


class _Note(str):
    """The note on an exception. It carries the state, for an exception may have no room for it."""

    state: object
    space: object

    def __reduce__(self) -> tuple[object, ...]:
        return str, (str(self),)


def attach(state: State[G, S], error: BaseException) -> None:
    """Note a state on an exception, in place of any earlier one."""
    note = _Note(
        f"genfold.last_state(error) gives the run so far: generation {state.generation}, "
        f"after {state.evaluations} calls"
    )
    note.state, note.space = state, state.space
    notes = notes_of(error)
    notes[:] = [*(each for each in notes if not isinstance(each, _Note)), note]
