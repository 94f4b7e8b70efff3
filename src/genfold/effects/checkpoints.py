"""Save a run as it goes and at its end, and resume from that file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import cast

import attrs

from genfold.checks.errors import BadValueError, GenfoldError, brief, notes_of, warn
from genfold.core.algorithm import Algorithm
from genfold.core.state import State
from genfold.effects.callbacks import Clock
from genfold.effects.files import FilePath, is_stream, quoted
from genfold.effects.running import Callback, Run
from genfold.effects.saved.saving import read_document, save, state_of
from genfold.records.population import G
from genfold.sources.seeded import Seeded
from genfold.sources.source import S

_SAVE_EVERY = 1.0  # seconds
_WORK_PER_SAVE = 20  # the search gets so many times as long as the last save took
_CALLS_TO_RECOGNISE = 2  # the objective of a checkpoint, which may be dear


@attrs.define
class Autosave(Callback[G, S]):
    """Saves the run now and then, between calls of the objective."""

    save: Callable[[State[G, S]], None]
    on_failure: Callable[[str], object] = warn

    _clock: Clock = attrs.field(init=False, factory=Clock)
    _next_save: float = attrs.field(init=False, default=0.0)

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        self.before_call(run)

    def before_call(self, run: Run[G, S]) -> None:
        now = self._clock.elapsed()
        if now >= self._next_save and (state := run.so_far()):
            try:
                self.save(state)
            except OSError as error:  # the search goes on, and the last save may have more luck
                self.on_failure(f"{error}; the search goes on")
            took = self._clock.elapsed() - now
            self._next_save = now + max(_SAVE_EVERY, _WORK_PER_SAVE * took)


def run_and_save(
    run: Run[G, S], callbacks: Sequence[Callback[G, S]], path: FilePath
) -> State[G, S]:
    """Run to the end, and save on the way and on the way out, whatever that is."""
    autosave = [] if is_stream(path) else [Autosave[G, S](partial(save, path=path))]
    try:
        final = run.to_the_end([*callbacks, *autosave])
        save(final, path)
    except BaseException as error:
        try:
            if state := run.attach_to(error):
                save(state, path)
        except GenfoldError as failure:  # it must not hide the first error
            notes_of(error).append(f"The checkpoint was not saved: {failure}")
        raise
    return final


def resumed_state(
    path: FilePath, algorithm: Algorithm[G], source: Seeded
) -> State[G, Seeded] | None:
    """Give the run in a checkpoint, or None if there is none yet."""
    if is_stream(path) or not Path(path).exists() or not Path(path).stat().st_size:
        return None
    calls = 0 if algorithm.scoring == "all" else _CALLS_TO_RECOGNISE
    advice = ". Give another checkpoint"
    state = state_of(read_document(path), path, algorithm, calls, advice, may_vary=True)
    if not (isinstance(state.source, Seeded) and state.source.seed == source.seed):
        raise BadValueError(
            f"{quoted(path)} holds a run from {state.source}, not from seed {brief(source.seed)}: "
            "give that seed, or another checkpoint"
        )
    return cast(State[G, Seeded], state)  # as was just checked
