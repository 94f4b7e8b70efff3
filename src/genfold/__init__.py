"""A genetic algorithm written as a fold: frozen records, pure functions, randomness as a value.

The public names are those here, in `genfold.operators` and in `genfold.explain`. The modules that
define them are private.
"""

from genfold import operators
from genfold.algorithms import hermawanto, recommended, solve
from genfold.core.errors import BadValueError, GenfoldError
from genfold.core.evolution import Algorithm, evolve, run, start, step
from genfold.core.population import Chromosome, Population, Scored
from genfold.core.problem import Problem, batched
from genfold.core.randomness import RandomSource, Seeded
from genfold.core.replay import Recording, Scripted
from genfold.core.roles import Crossover, Mutation, Selection, Survival
from genfold.core.spaces import Integers, Permutations, Reals, Space, Symbols
from genfold.core.state import Best, State
from genfold.core.stopping import Evaluations, Generations, Solved, Stalled, Stop
from genfold.effects.plots import plot
from genfold.effects.saving import load, save
from genfold.effects.workers import parallel
from genfold.equations.equation import Equation, equation

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "BadValueError",
    "Best",
    "Chromosome",
    "Crossover",
    "Equation",
    "Evaluations",
    "Generations",
    "GenfoldError",
    "Integers",
    "Mutation",
    "Permutations",
    "Population",
    "Problem",
    "RandomSource",
    "Reals",
    "Recording",
    "Scored",
    "Scripted",
    "Seeded",
    "Selection",
    "Solved",
    "Space",
    "Stalled",
    "State",
    "Stop",
    "Survival",
    "Symbols",
    "batched",
    "equation",
    "evolve",
    "hermawanto",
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
]
