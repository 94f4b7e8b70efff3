"""Follow a running search: a progress bar, checkpoints, points for a plot, and Ctrl-C."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from genfold.cli.search import Search, continued, save_search
from genfold.effects.files import FileError
from genfold.effects.plots import Point

_BAR_AFTER = 0.5  # seconds
_SAVE_EVERY = 2.0


def watch(search: Search, save_to: str | None, points: list[Point] | None) -> Search:
    """Run the search to its end or to Ctrl-C, and give the last generation that was whole."""
    began = time.monotonic()
    next_save, show = began + _SAVE_EVERY, None
    has_terminal = sys.stderr is not None and sys.stderr.isatty()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        for search in continued(search):  # noqa: B020  (the last one is what we return)
            now = time.monotonic()
            if points is not None:
                points.append(Point.of(search.state))
            if save_to is not None and now >= next_save:
                with suppress(FileError):  # the search goes on, and the last save will report it
                    save_search(search, save_to)
                took = time.monotonic() - now
                next_save = now + max(_SAVE_EVERY, 10 * took)
            if has_terminal and now - began >= _BAR_AFTER:
                show = show or _progress_bar(stack)
                show(search)
    return search


def _progress_bar(stack: ExitStack) -> Callable[[Search], None]:
    from rich.console import Console  # slow to load, and most runs end before it is wanted
    from rich.progress import BarColumn, Progress

    columns = ("searching", BarColumn(20), "{task.percentage:>3.0f}%", "{task.description}")
    bar = stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True))
    task = bar.add_task("")

    def show(search: Search) -> None:
        state, total = search.state, min(search.request.generations, 2**63)
        status = f"generation {state.generation:,}, best misses by {state.best.score:.6g}"
        bar.update(task, completed=state.generation, total=total, description=status)

    return show
