"""Save a run as it goes and at its end, and resume from that file."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import cast

import attrs

from genfold.checks.errors import BadValueError, GenfoldError, brief, notes_of, warn
from genfold.core.algorithm import Algorithm
from genfold.core.state import State
from genfold.effects.callbacks import Clock
from genfold.effects.calls import Arrival, Caller
from genfold.effects.files import FilePath, is_stream, quoted
from genfold.effects.running import Callback, Run
from genfold.effects.saved.recognition import lasting_difference
from genfold.effects.saved.saving import read_document, save, state_of
from genfold.problems.problem import no_objective
from genfold.records.population import G
from genfold.sources.seeded import Seeded
from genfold.sources.source import S

_SAVE_EVERY, _LOOK_EVERY = 1.0, 0.2  # seconds
_WORK_PER_SAVE = 20  # the search gets so many times as long as the last save took


@attrs.define
class Autosave(Callback[G, S]):
    """Saves a run's new results within about a second.

    It does so between calls. A thread steps in when the next call is long in coming back.
    """

    save: Callable[[State[G, S]], None]
    on_failure: Callable[[str], object] = warn

    _clock: Clock = attrs.field(init=False, factory=Clock)
    _next_save: float = attrs.field(init=False, default=0.0)
    _saved: int = attrs.field(init=False, default=0)  # evaluations
    _turn: threading.Lock = attrs.field(init=False, factory=threading.Lock)
    _has_ended: threading.Event = attrs.field(init=False, factory=threading.Event)
    _thread: threading.Thread | None = attrs.field(init=False, default=None)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        self._save_if_due(run)
        if self._thread is None:
            self._thread = threading.Thread(target=self._stand_by, args=(run,), daemon=True)
            self._thread.start()

    def on_end(self, run: Run[G, S]) -> None:
        self._has_ended.set()
        with self._turn:  # so no save that is under way can overwrite the last one
            self._next_save = math.inf

    def _stand_by(self, run: Run[G, S]) -> None:
        while not self._has_ended.wait(_LOOK_EVERY):
            self._save_if_due(run)

    def _save_if_due(self, run: Run[G, S]) -> None:
        with self._turn:
            now = self._clock.elapsed()
            if now < self._next_save or run.evaluations() == self._saved:
                return
            try:
                if state := run.so_far():
                    self.save(state)
                    self._saved = state.evaluations
            except OSError as error:  # the search goes on, and the last save may have more luck
                self.on_failure(f"{error}; the search goes on")
            took = self._clock.elapsed() - now
            self._next_save = now + max(_SAVE_EVERY, _WORK_PER_SAVE * took)


def run_and_save(
    run: Run[G, S], caller: Caller[G], callbacks: Sequence[Callback[G, S]], path: FilePath
) -> State[G, S]:
    """Run to the end, and save on the way and on the way out, whatever that is."""
    autosave = [] if is_stream(path) else [Autosave[G, S](partial(save, path=path))]
    try:
        final = run.to_the_end(caller, [*callbacks, *autosave])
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
    path: FilePath, algorithm: Algorithm[G], source: Seeded, caller: Caller[G] | None
) -> State[G, Seeded] | None:
    """Give the run in a checkpoint, if there is one yet. With a `caller`, check its objective."""
    if is_stream(path) or not Path(path).exists() or not Path(path).stat().st_size:
        return None
    state = state_of(read_document(path), path, algorithm)
    if not (isinstance(state.source, Seeded) and state.source.seed == source.seed):
        raise BadValueError(
            f"{quoted(path)} holds a run from {state.source}, not from seed {brief(source.seed)}: "
            "give that seed, or another checkpoint"
        )
    if caller is None or algorithm.scoring == "all" or algorithm.problem.objective is no_objective:
        return cast(State[G, Seeded], state)  # as was just checked
    if difference := lasting_difference(state, lambda population: caller.score(population, [])):
        raise BadValueError(
            f"{quoted(path)} is from another problem, or was edited: {difference}. Give another "
            "checkpoint, or check_scores=False if this objective is the right one"
        )
    return cast(State[G, Seeded], state)  # as was just checked
