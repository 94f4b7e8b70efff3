"""A genetic algorithm written as a fold: frozen records, pure functions, randomness as a value.

The public names are those here, and in `genfold.operators`, `genfold.learners`, `genfold.explain`
and `genfold.testing`. The modules that define them are private, and each loads on first use.
"""

from typing import TYPE_CHECKING

from genfold.lazy import on_first_use

if TYPE_CHECKING:
    from genfold import learners, operators
    from genfold.checks.errors import BadValueError, GenfoldError, LostCallError
    from genfold.core.algorithm import Algorithm
    from genfold.core.archive.best import Best
    from genfold.core.brood import Brood
    from genfold.core.fold import ask, evolve, start, step, tell
    from genfold.core.learning import Learner
    from genfold.core.state import Memory, State
    from genfold.core.stops import Evaluations, Generations, Solved, Stalled, Stop
    from genfold.effects.loop.last_state import last_state
    from genfold.effects.loop.running import run
    from genfold.effects.saved.saving import load, save
    from genfold.effects.sheets.observing import observe
    from genfold.effects.showing.answers import importance, plot_calls
    from genfold.effects.showing.history import history
    from genfold.effects.showing.plots import plot
    from genfold.effects.solving import solve
    from genfold.effects.workers.parallel import parallel
    from genfold.equations.equation import Equation, equation
    from genfold.equations.formula import Formula, formula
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
    from genfold.typed_records.limits import Length, Size
    from genfold.typed_records.problem import Typed, typed
else:
    __getattr__, __dir__ = on_first_use(
        globals(),
        {
            "": "learners operators",
            "checks.errors": "BadValueError GenfoldError LostCallError",
            "core.algorithm": "Algorithm",
            "core.archive.best": "Best",
            "core.brood": "Brood",
            "core.fold": "ask evolve start step tell",
            "core.learning": "Learner",
            "core.state": "Memory State",
            "core.stops": "Evaluations Generations Solved Stalled Stop",
            "effects.sheets.observing": "observe",
            "effects.showing.answers": "importance plot_calls",
            "effects.showing.history": "history",
            "effects.loop.last_state": "last_state",
            "effects.showing.plots": "plot",
            "effects.loop.running": "run",
            "effects.saved.saving": "load save",
            "effects.solving": "solve",
            "effects.workers.parallel": "parallel",
            "equations.equation": "Equation equation",
            "equations.formula": "Formula formula",
            "problems.columns": "rows",
            "problems.objectives": "batched",
            "problems.problem": "Problem",
            "recipes.hermawanto": "hermawanto",
            "recipes.recommended": "recommended",
            "records.outcomes": "Outcome",
            "records.population": "Chromosome G Population",
            "records.scored": "Scored",
            "roles.shapes": "Crossover Mutation Selection Survival",
            "sources.normals": "normals",
            "sources.replay": "Recording Scripted",
            "sources.seeded": "Seeded",
            "sources.source": "RandomSource S",
            "spaces": "Integers Permutations Reals Shares Space Subsets Symbols",
            "typed_records.between": "Between",
            "typed_records.limits": "Length Size",
            "typed_records.problem": "Typed typed",
        },
    )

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
    "Length",
    "LostCallError",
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
    "Size",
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
    "importance",
    "last_state",
    "learners",
    "load",
    "normals",
    "observe",
    "operators",
    "parallel",
    "plot",
    "plot_calls",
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
