"""A genetic algorithm written as a fold: frozen records, pure functions, randomness as a value.

The public names are those here, in `genfold.operators` and in `genfold.explain`. The modules that
define them are private.
"""

from genfold import operators
from genfold.core.algorithm import Algorithm
from genfold.core.brood import Brood
from genfold.core.errors import BadValueError, GenfoldError
from genfold.core.fold import ask, evolve, start, step, tell
from genfold.core.learning import Learner, Memory
from genfold.core.outcomes import Outcome
from genfold.core.population import Chromosome, G, Population
from genfold.core.problem import Problem
from genfold.core.randomness import RandomSource, S, Seeded
from genfold.core.replay import Recording, Scripted
from genfold.core.roles import Crossover, Mutation, Selection, Survival
from genfold.core.running.handover import last_state
from genfold.core.running.logbook import run
from genfold.core.scored import Scored
from genfold.core.scoring import batched
from genfold.core.spaces import Integers, Permutations, Reals, Space, Subsets, Symbols
from genfold.core.state import Best, State
from genfold.core.stopping import Evaluations, Generations, Solved, Stalled, Stop
from genfold.effects.history import history
from genfold.effects.plots import plot
from genfold.effects.saving import load, save
from genfold.effects.solving import solve
from genfold.effects.workers import parallel
from genfold.equations.equation import Equation, equation
from genfold.recipes.hermawanto import hermawanto
from genfold.recipes.recommended import recommended
from genfold.typed_records.fields import Between
from genfold.typed_records.problem import Typed, typed

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "BadValueError",
    "Best",
    "Between",
    "Brood",
    "Chromosome",
    "Crossover",
    "Equation",
    "Evaluations",
    "G",
    "Generations",
    "GenfoldError",
    "Integers",
    "Learner",
    "Memory",
    "Mutation",
    "Outcome",
    "Permutations",
    "Population",
    "Problem",
    "RandomSource",
    "Reals",
    "Recording",
    "S",
    "Scored",
    "Scripted",
    "Seeded",
    "Selection",
    "Solved",
    "Space",
    "Stalled",
    "State",
    "Stop",
    "Subsets",
    "Survival",
    "Symbols",
    "Typed",
    "ask",
    "batched",
    "equation",
    "evolve",
    "hermawanto",
    "history",
    "last_state",
    "load",
    "operators",
    "parallel",
    "plot",
    "recommended",
    "run",
    "save",
    "solve",
    "start",
    "step",
    "tell",
    "typed",
]
