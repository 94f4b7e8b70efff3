"""Property tests for your own operators and learners: a check for each role, and strategies.

>>> import genfold as gf
>>> check_mutation(gf.operators.swap_mutation, gf.Permutations(5))
"""

from importlib.util import find_spec

from genfold.checks.errors import MissingExtraError

if find_spec("hypothesis") is None:
    raise MissingExtraError("genfold.testing needs genfold[testing]: run `pip install hypothesis`")

from genfold.testing.checks import (
    check_crossover,
    check_learner,
    check_mutation,
    check_selection,
    check_survival,
)
from genfold.testing.strategies import populations, scored, sources

__all__ = [
    "check_crossover",
    "check_learner",
    "check_mutation",
    "check_selection",
    "check_survival",
    "populations",
    "scored",
    "sources",
]
