"""Save a run as it goes and at its end, and resume from that file."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Generic, cast

import attrs

from genfold.checks.errors import BadValueError, GenfoldError, brief, notes_of
from genfold.core.algorithm import Algorithm
from genfold.core.state import State
from genfold.effects.checkpoints.autosave import Autosave
from genfold.effects.files import is_stream, quoted
from genfold.effects.log.bookmark import Bookmark
from genfold.effects.log.file import LogFile
from genfold.effects.loop.calls import Arrival, Caller
from genfold.effects.loop.running import Callback, Run
from genfold.effects.saved.recognition import lasting_difference
from genfold.effects.saved.saving import (
    document_of,
    read_document,
    reporting_damage,
    state_of,
    write_document,
)
from genfold.problems.problem import no_objective
from genfold.records.population import G
from genfold.records.readings import Failed
from genfold.sources.seeded import Seeded


@attrs.frozen
class Checkpoint(Generic[G]):
    """A file to save a run to, and what it holds so far."""

    path: Path
    state: State[G, Seeded] | None = None
    bookmark: Bookmark | None = None  # earlier releases kept none

    @staticmethod
    def read(path: Path, algorithm: Algorithm[G], source: Seeded) -> "Checkpoint[G]":
        if is_stream(path) or not path.exists() or not path.stat().st_size:
            return Checkpoint(path)
        fields = read_document(path)
        state = state_of(fields, path, algorithm)
        if not (isinstance(state.source, Seeded) and state.source.seed == source.seed):
            raise BadValueError(
                f"{quoted(path)} holds a run from {state.source}, not from seed "
                f"{brief(source.seed)}: give that seed, or another checkpoint"
            )
        with reporting_damage(path):
            bookmark = Bookmark.read(fields.part("log")) if "log" in fields else None
        return Checkpoint(path, cast(State[G, Seeded], state), bookmark)  # its source was checked

    def check_objective(
        self, state: State[G, Seeded], algorithm: Algorithm[G], caller: Caller[G]
    ) -> None:
        """Refuse to go on with an objective that does not give the saved results."""
        if algorithm.scoring == "all" or caller.problem.objective is no_objective:
            return
        arrivals: list[Arrival] = []
        checker = attrs.evolve(caller, after_call=[arrivals.append])
        if not (difference := lasting_difference(state, lambda it: checker.score(it, []))):
            return
        *_, last = arrivals[-1].results
        if isinstance(last, Failed):
            notes_of(last.error).append(
                f"genfold was checking a result in {quoted(self.path)}. That call went well then, "
                "and now it fails each time: mend the objective, or give check_scores=False"
            )
            raise last.error
        raise BadValueError(
            f"{quoted(self.path)} is from another problem, or was edited: {difference}. Give "
            "another checkpoint, or check_scores=False if this objective is the right one"
        )

    def run_and_save(
        self,
        run: Run[G, Seeded],
        caller: Caller[G],
        callbacks: Sequence[Callback[G, Seeded]],
        log: LogFile | None,
    ) -> State[G, Seeded]:
        """Run to the end, and save on the way and on the way out, whatever that is."""
        autosave = Autosave[G, Seeded](lambda state: self._save(state, log, is_running=True))
        if log and self.state and (state := run.so_far()):
            with suppress(OSError):  # the next save will say so
                autosave.save(state)  # for the bookmark must come before the rows
        callbacks = callbacks if is_stream(self.path) else [*callbacks, autosave]
        try:
            final = run.to_the_end(caller, callbacks)
            self._save(final, log)
        except BaseException as error:
            if state := run.attach_to(error):
                notes_of(error).append(self._saved_after_all(state, log))
            raise
        return final

    def _saved_after_all(self, state: State[G, Seeded], log: LogFile | None) -> str:
        try:
            self._save(state, log)
        except GenfoldError as failure:  # it must not hide the first error
            return f"The checkpoint was not saved: {failure}"
        return (
            f"The checkpoint {quoted(self.path)} holds that run: to go on, run the same line again"
        )

    def _save(self, state: State[G, Seeded], log: LogFile | None, is_running: bool = False) -> None:
        if log:
            bookmark = Bookmark.of(log, state.evaluations, is_running)
        else:  # rows that wait for a file must not be forgotten meanwhile
            bookmark = Bookmark(unwritten=self.bookmark.unwritten if self.bookmark else ())
        write_document(document_of(state) | {"log": attrs.asdict(bookmark)}, self.path)
