"""The bar leaves the user's text alone, and survives whatever standard error is."""

import io
import sys

import pytest

import genfold as gf

SPACE = gf.Integers(0, 99, 4)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Writer:
    def write(self, text):
        return len(text)


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


def test_what_the_objective_prints_stays_text_and_the_cursor_stays_visible(monkeypatch):
    def talking(genes):
        print("[train] [/data/run]", end="", file=sys.stderr, flush=True)
        written = terminal.getvalue()
        assert written.rfind("\x1b[?25h") >= written.rfind("\x1b[?25l")
        return 0

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    gf.solve(gf.Problem(SPACE, talking), budget=9, progress=True)
    assert (terminal.getvalue().count("[train] [/data/run]"), "9 calls" in terminal.getvalue()) == (
        9,
        True,
    )


@pytest.mark.parametrize("stream", [None, Writer(), closed()])
def test_a_run_needs_no_working_standard_error(stream, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream)
    assert gf.solve(gf.Problem(SPACE, sum), budget=9, progress=True).evaluations == 9
