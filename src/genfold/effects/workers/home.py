"""What a worker takes over from the user's program, so that the objective finds itself at home."""

import multiprocessing
import sys
import warnings
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from genfold.effects.workers.output import LoggerSettings, Send, logger_settings, relay_logging


class Home(NamedTuple):
    """loky brings the rest: the folder, the environment, the arguments and the path for imports."""

    script: str | None
    module: str | None  # as after `python -m`
    start_method: str | None
    filters: Sequence[object]  # of warnings
    loggers: list[LoggerSettings]
    numpy_errors: Mapping[str, Any]  # as `np.geterr` gives them

    @staticmethod
    def here() -> "Home":
        main = sys.modules["__main__"]
        return Home(
            getattr(main, "__file__", None),
            getattr(getattr(main, "__spec__", None), "name", None),
            multiprocessing.get_start_method(allow_none=True),
            list(warnings.filters),
            logger_settings(),
            {name: way for name, way in np.geterr().items() if way not in ("call", "log")},
        )

    def move_in(self, definitions: Sequence[object], send: Send) -> None:
        sys.modules["__main__"] = sys.modules["__mp_main__"] = self._main(definitions)
        multiprocessing.set_start_method(self.start_method, force=True)
        warnings.resetwarnings()
        warnings.filters += self.filters  # type: ignore[operator]  # it is a list
        relay_logging(send, self.loggers)
        np.seterr(**self.numpy_errors)

    def _main(self, definitions: Sequence[object]) -> ModuleType:
        """Put the script's definitions where pickle and multiprocessing will look for them."""
        main = ModuleType("__main__")
        main.__file__ = self.script
        main.__spec__ = ModuleSpec(self.module, None) if self.module else None
        for definition in definitions:
            if getattr(definition, "__module__", None) == "__main__":
                # The first of a name is the outermost, if a decorator has wrapped it.
                vars(main).setdefault(getattr(definition, "__qualname__", ""), definition)
        return main
