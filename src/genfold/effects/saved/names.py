"""The names under which our records stand in a saved memory.

A saved name never changes. A class or a field may: rename it on the left here, and old files still
open. A user's own record is saved under its own names.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Names(NamedTuple):
    record: str
    fields: Mapping[str, str] = {}  # only those whose saved name differs
    later: tuple[str, ...] = ()  # fields that older files lack, saved only if not at their default
    version: int = 2  # of the first format that has the record


_NUMBERS, _BITS = "genfold.learners.numbers", "genfold.learners.bits"
_DISCRETE, _PARTS = "genfold.learners.discrete", "genfold.learners.parts"

SAVED_NAMES = {
    "genfold.records.population.Chromosome": Names("Chromosome"),
    "genfold.records.population.Population": Names("Population"),
    "genfold.records.scored.Scored": Names("Scored"),
    "genfold.records.details.Details": Names("Details", later=("names",)),
    f"{_NUMBERS}.restarts.RestartingCma": Names("Numbers", later=("lead", "agreement")),
    f"{_NUMBERS}.agreement.Agreement": Names("Agreement", version=3),
    f"{_NUMBERS}.cma.Gaussian": Names("Gaussian"),
    f"{_NUMBERS}.cma_run.CmaRun": Names(
        "Descent",
        {
            "best": "leader",
            "best_values": "leader_values",
            "training_set": "evidence",
            "values": "answers",
            "stagnant": "age",
            "calls_to_next_fit": "unpaid",
        },
        later=("anchor", "mark", "is_over"),
    ),
    f"{_NUMBERS}.training_set.TrainingSet": Names("Evidence", later=("calls",)),
    f"{_NUMBERS}.quadratic_model.QuadraticModel": Names("Quadratic"),
    f"{_NUMBERS}.coordinate_search.CoordinateSearch": Names("Sweep", {"has_jumped": "has_leapt"}),
    f"{_BITS}.pyramid.Pyramid": Names(
        "Pyramid", {"subpopulation": "herd"}, later=("is_following",)
    ),
    f"{_BITS}.hill_climber.HillClimber": Names("Climber", {"combined": "leap"}),
    "genfold.learners.subpopulation.Subpopulation": Names("Herd"),
    f"{_DISCRETE}.walker.Walker": Names("Walker", version=3),
    f"{_DISCRETE}.walker.Proposal": Names("Proposal", version=3),
    f"{_DISCRETE}.annealing.Annealing": Names("Annealing", version=3),
    f"{_DISCRETE}.bandit.Bandit": Names("Bandit", version=3),
    f"{_DISCRETE}.energy.Energy": Names("Energy", version=3),
    f"{_DISCRETE}.kalman.Beliefs": Names("Beliefs", version=3),
    f"{_DISCRETE}.kalman.Filters": Names("Filters", version=3),
    f"{_DISCRETE}.model.Model": Names("Model", version=3),
    f"{_DISCRETE}.pool.Tabu": Names("Tabu", version=3),
    f"{_DISCRETE}.stacking.Stack": Names("Stack", version=3),
    f"{_DISCRETE}.table.Table": Names("Table", version=3),
    "genfold.learners.fronts.front_breeding.FrontBreeding": Names("FrontBreeding", version=3),
    "genfold.learners.fronts.progress.FrontProgress": Names("FrontProgress", version=3),
    "genfold.learners.fronts.sweep.Sweep": Names("FrontSweep", version=3),
    "genfold.learners.integers.turns.Turns": Names("Turns", version=3),
    "genfold.learners.integers.turns.Breeding": Names("Breeding", version=3),
    f"{_PARTS}.cooperation.Cooperation": Names("Cooperation", version=3),
    f"{_PARTS}.cooperation.Member": Names("Member", version=3),
    f"{_PARTS}.branches.Branches": Names("Branches", version=3),
    f"{_PARTS}.branches.Search": Names("BranchSearch", version=3),
}


def saved_names(kind: type) -> Names:
    return SAVED_NAMES.get(f"{kind.__module__}.{kind.__qualname__}", Names(kind.__qualname__))
