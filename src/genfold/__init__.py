"""A genetic algorithm written as a fold: frozen records, pure functions, randomness as a value.

The public names are those here, in `genfold.operators`, `genfold.explain` and `genfold.testing`.
The modules that define them are private.
"""

from genfold import learners, operators
from genfold.checks.errors import BadValueError, GenfoldError
from genfold.core.algorithm import Algorithm
from genfold.core.archive.best import Best
from genfold.core.brood import Brood
from genfold.core.fold import ask, evolve, start, step, tell
from genfold.core.learning import Learner
from genfold.core.state import Memory, State
from genfold.core.stops import Evaluations, Generations, Solved, Stalled, Stop
from genfold.effects.history import history
from genfold.effects.last_state import last_state
from genfold.effects.plots import plot
from genfold.effects.running import run
from genfold.effects.saved.saving import load, save
from genfold.effects.solving import solve
from genfold.effects.workers.parallel import parallel
from genfold.equations.equation import Equation, equation
from genfold.equations.formula import Formula, formula
from genfold.observing.observe import observe
from genfold.problems.columns import rows
from genfold.problems.objectives import batched
from genfold.problems.problem import Problem
from genfold.recipes.hermawanto import hermawanto
from genfold.recipes.recommended import recommended
from genfold.records.outcomes import Outcome
from genfold.records.population import Chromosome, G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Crossover, Mutation, Selection, Survival
from genfold.sources.normals import normals
from genfold.sources.replay import Recording, Scripted
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource, S
from genfold.spaces import Integers, Permutations, Reals, Shares, Space, Subsets, Symbols
from genfold.typed_records.between import Between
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
    "Formula",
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
    "Shares",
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
    "formula",
    "hermawanto",
    "history",
    "last_state",
    "learners",
    "load",
    "normals",
    "observe",
    "operators",
    "parallel",
    "plot",
    "recommended",
    "rows",
    "run",
    "save",
    "solve",
    "start",
    "step",
    "tell",
    "typed",
]
