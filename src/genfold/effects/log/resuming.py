"""Take up a log again. After a kill it is ahead of the checkpoint, and after a failed write behind.

The checkpoint holds the rows that the log lacks, and the log the results that the checkpoint lacks.
So each is brought up to the other, and no call is made or logged twice.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby

from genfold.checks.errors import BadValueError
from genfold.core.algorithm import Algorithm
from genfold.core.brood import Brood
from genfold.core.fold import ask, tell
from genfold.core.state import State, archive_of
from genfold.core.unfinished import cut_short, reopened
from genfold.effects.log.bookmark import Bookmark
from genfold.effects.log.file import LogFile
from genfold.effects.log.table import Cells
from genfold.problems.columns import FlatRow, chromosome_in, reading_in
from genfold.problems.problem import scored_for
from genfold.reading.headings import heading_of
from genfold.reading.tables import VIOLATION
from genfold.records.details import Constraints
from genfold.records.population import G, gene_tuples, stacked
from genfold.records.scored import Scored
from genfold.records.trials import Trials
from genfold.sources.source import S


def taken_up(
    file: LogFile,
    rows: list[Cells],
    algorithm: Algorithm[G],
    state: State[G, S],
    bookmark: Bookmark | None,
) -> State[G, S]:
    """Queue the rows that the file lacks, and give the state that knows all its own results."""
    unwritten = list(bookmark.unwritten if bookmark else ())
    for start in _own_starts(rows, state.evaluations - len(unwritten), bookmark, file.path.name):
        while unwritten and start < len(rows) and unwritten[0].items() <= rows[start].items():
            start, unwritten = start + 1, unwritten[1:]
        state = state if unwritten else _caught_up(algorithm, state, rows[start:])
    file.queue.extend(unwritten)
    file.offset = len(rows) + len(unwritten) - state.evaluations
    file.constraints = {VIOLATION + it for it in archive_of(state).top.constraints.labels}
    return state


def _own_starts(rows: list[Cells], written: int, bookmark: Bookmark | None, name: str) -> list[int]:
    """Say where the rows may begin that the run added after its checkpoint was saved."""
    calls = [row["call"] for row in rows]
    has_no_run_stopped_here = calls.count(str(written)) == calls.count(str(written + 1))
    if bookmark is None:  # earlier releases kept none
        starts = [place for place, call in enumerate(calls) if call == str(written + 1)]
        return starts[::-1] if has_no_run_stopped_here else []
    has_gone_on = bookmark.file == name and (bookmark.is_running or has_no_run_stopped_here)
    return [max(0, bookmark.offset + written)] if has_gone_on else []


def _caught_up(algorithm: Algorithm[G], state: State[G, S], rows: list[Cells]) -> State[G, S]:
    """Take results from the rows, for as long as they are the very calls that would come next."""
    for generation, group in groupby(rows, _generation_of):
        brood = reopened(algorithm, state) or ask(algorithm, state)
        while not brood.candidates and brood.generation < generation:  # it made no call
            brood = ask(algorithm, tell(algorithm, brood, []))
        results = _answers(brood, group, state.evaluations + 1)
        if results is None or brood.generation != generation:
            break
        if len(results) < len(brood.candidates):
            return cut_short(algorithm, brood, results, state.source)
        state = tell(algorithm, brood, Trials.of(brood.candidates, results).results)
    return state


def _answers(brood: Brood[G, S], rows: Iterable[Cells], first_call: int) -> Scored[G] | None:
    """Read the first rows, up to one that has another number or answers no candidate."""
    waiting, chromosomes, readings = Counter(gene_tuples(brood.candidates)), [], []
    with suppress(BadValueError):  # then it is another problem's row
        for call, row in enumerate(rows, first_call):
            chromosome = chromosome_in(brood.problem, _measured(row))
            reading = reading_in(brood.problem, _measured(row), Constraints())
            if row["call"] != str(call) or not waiting[chromosome[0].genes]:
                break
            waiting[chromosome[0].genes] -= 1
            chromosomes.append(chromosome)
            readings.append(reading)
    return scored_for(brood.problem, stacked(*chromosomes), readings) if readings else None


def _generation_of(row: Cells) -> int:
    cell = row.get("generation", "")
    return int(cell) if cell.isdecimal() else -1


def _measured(row: Cells) -> FlatRow:
    """Leave out the columns of other runs' constraints."""
    own = (name for name, cell in row.items() if cell or not name.startswith(VIOLATION))
    return {heading_of(name): row[name] or None for name in own}
