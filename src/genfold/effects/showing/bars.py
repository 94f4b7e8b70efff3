"""A progress bar: in a terminal, in a notebook, or as an occasional line in a log."""

import sys
from collections.abc import Callable
from html import escape
from typing import Protocol

_LOG_EVERY = 10.0  # seconds


class Bar(Protocol):
    def show(self, share: float | None, status: str, elapsed: float) -> None:
        """Show how much is done, from 0 to 1, if that is known."""

    def close(self) -> None: ...


def open_bar(*, is_kept: bool) -> Bar:
    """Choose the bar for where we are. One that is not kept vanishes at the end."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return _NotebookBar()
    return _TerminalBar(is_kept) if has_terminal() else _LogLines()


def has_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, OSError, ValueError):  # it is missing, closed, or a plain writer
        return False


class _TerminalBar:
    def __init__(self, is_kept: bool) -> None:
        from rich.console import Console  # slow to load, and most runs end before it is wanted
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        status = TextColumn("{task.description}", markup=False)
        self._bar = Progress(
            *("searching", BarColumn(20), TaskProgressColumn(), status),
            console=Console(stderr=True),
            transient=not is_kept,
            auto_refresh=False,  # its thread would not survive a fork
            redirect_stdout=False,  # rich would read what the objective prints as markup
            redirect_stderr=False,
        )
        self._task = self._bar.add_task("", total=None)

    def show(self, share: float | None, status: str, elapsed: float) -> None:
        total = None if share is None else 1
        self._bar.update(self._task, total=total, completed=share, description=status)
        if not self._bar.live.is_started:
            self._bar.start()
            self._bar.console.show_cursor()  # a run that is killed could not bring it back
        self._bar.refresh()

    def close(self) -> None:
        self._bar.stop()


class _NotebookBar:
    def __init__(self) -> None:
        display = sys.modules["IPython.display"].display
        self._update: Callable[..., object] = display({}, raw=True, display_id=True).update

    def show(self, share: float | None, status: str, elapsed: float) -> None:
        bar = "" if share is None else f'<progress value="{share:.3f}"></progress> '
        self._update({"text/html": bar + escape(status), "text/plain": status}, raw=True)

    def close(self) -> None:
        """Leave the last status in the notebook."""


class _LogLines:
    def __init__(self) -> None:
        self._unwritten, self._due = "", 0.0

    def show(self, share: float | None, status: str, elapsed: float) -> None:
        self._unwritten = f"searching {'' if share is None else f'{share:4.0%} '}{status}"
        if elapsed >= self._due:
            self._due = elapsed + _LOG_EVERY
            self.close()

    def close(self) -> None:
        if self._unwritten and sys.stderr:
            print(self._unwritten, file=sys.stderr, flush=hasattr(sys.stderr, "flush"))
        self._unwritten = ""
