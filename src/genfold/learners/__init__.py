"""Learners: searches with a memory. They are frozen records, and combine into learners again.

They are free to get better, so a seed may give another run in a later release.
"""

from typing import TYPE_CHECKING

from genfold.lazy import on_first_use

if TYPE_CHECKING:
    from genfold.learners.climb import Climb
    from genfold.learners.combining.then import Then
    from genfold.learners.combining.turns import InTurns
    from genfold.learners.gaussian_process import GaussianProcess
    from genfold.learners.genetic import Genetic
    from genfold.learners.numbers.restarts import CmaEs
    from genfold.learners.walk import Walk
else:
    __getattr__, __dir__ = on_first_use(
        globals(),
        {
            "climb": "Climb",
            "combining.then": "Then",
            "combining.turns": "InTurns",
            "gaussian_process": "GaussianProcess",
            "genetic": "Genetic",
            "numbers.restarts": "CmaEs",
            "walk": "Walk",
        },
    )

__all__ = ["Climb", "CmaEs", "GaussianProcess", "Genetic", "InTurns", "Then", "Walk"]
