"""Open a run in which an earlier release let rounding decide a formula's score, as at a pole."""

import attrs
import numpy as np

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.resuming.unasked import from_unasked
from genfold.core.state import State, top_of
from genfold.effects.saved.recognition import differences_of
from genfold.problems.problem import hangs_on_rounding
from genfold.problems.scoring import score
from genfold.records.joining import joined
from genfold.records.population import G, gene_tuples
from genfold.records.scored import violations_of
from genfold.sources.source import S


def corrected(state: State[G, S], algorithm: Algorithm[G]) -> State[G, S] | None:
    """Give the run with its scores worked out anew, if some are wrong and rounding explains all."""
    problem, saved = algorithm.problem, joined(top_of(state).ranked(), state.scored)
    may_differ = np.array([hangs_on_rounding(problem, it) for it in gene_tuples(saved.population)])
    if not may_differ.any():
        return None
    fresh = score(problem, saved.population)
    differs = differences_of(saved, fresh).any(axis=1)
    differs |= (violations_of(saved) == 0) & (violations_of(fresh) > 0)
    if not differs.any() or (differs & ~may_differ).any():
        return None
    begun = from_unasked(plan_of(algorithm), state.source, fresh)
    return attrs.evolve(begun, generation=state.generation, evaluations=state.evaluations)
