"""An objective that calls `sys.exit`, as argparse does, has failed. The program goes on."""

import traceback
from types import FrameType

from genfold.checks.errors import LostCallError, brief
from genfold.problems.objectives import note_subject


def as_failure(ending: SystemExit, subject: object) -> LostCallError:
    error = LostCallError(f"the objective called sys.exit({brief(ending.code)})")
    error.__cause__ = ending
    note_subject(error, subject)
    return error


def is_from_a_signal(ending: SystemExit) -> bool:
    """Tell whether the program's own handler of a signal has exited, in the middle of a call."""
    return any(_is_a_handler(frame) for frame, _ in traceback.walk_tb(ending.__traceback__))


def _is_a_handler(frame: FrameType) -> bool:
    """Python gives a handler the frame that it interrupts, perhaps among its *args."""
    variables = [it if type(it) is tuple else (it,) for it in frame.f_locals.values()]
    return frame.f_back is not None and any(it is frame.f_back for each in variables for it in each)
