"""The names under which our records stand in a saved memory.

A saved name never changes. A class or a field may: rename it on the left here, and old files still
open. A user's own record is saved under its own names.
"""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import NamedTuple


class Names(NamedTuple):
    record: str
    fields: Mapping[str, str] = {}  # only those whose saved name differs
    later: tuple[str, ...] = ()  # fields that older files lack, saved only if not at their default
    version: int = 2  # of the first format that has the record


_NUMBERS, _BITS = "genfold.learners.numbers", "genfold.learners.bits"
_DISCRETE, _PARTS = "genfold.learners.discrete", "genfold.learners.parts"
_COMBINING, _TREES = "genfold.learners.combining", "genfold.learners.trees"

SAVED_NAMES = {
    "genfold.records.population.Chromosome": Names("Chromosome"),
    "genfold.records.population.Population": Names("Population"),
    "genfold.records.scored.Scored": Names("Scored"),
    "genfold.records.details.Details": Names("Details", later=("names",)),
    f"{_NUMBERS}.restarts.RestartingCma": Names("Numbers", later=("lead", "agreement", "failures")),
    f"{_NUMBERS}.failure_model.FailureModel": Names("FailureModel", version=4),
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
    "genfold.learners.genetic.Breeding": Names("Breeding", version=3),
    f"{_PARTS}.branches.Branches": Names("Branches", version=3),
    f"{_PARTS}.branches.Search": Names("BranchSearch", version=3),
    f"{_COMBINING}.then.Prelude": Names("Prelude", version=4),
    f"{_COMBINING}.turns.Round": Names("Round", version=4),
    f"{_COMBINING}.schedules.ByShares": Names("ByShares", version=4),
    f"{_COMBINING}.schedules.BySharesOfChildren": Names("BySharesOfChildren", version=4),
    f"{_COMBINING}.schedules.WhileFirstGains": Names("WhileFirstGains", version=4),
    f"{_PARTS}.on_part.Varying": Names("Varying", version=4),
    f"{_PARTS}.part.Part": Names("Part", version=4),
    f"{_PARTS}.fair_screening.FairScreening": Names("FairScreening", version=4),
    f"{_NUMBERS}.screening.Screening": Names("Screening", version=4),
    "genfold.learners.genetic.PlainBreeding": Names("PlainBreeding", version=4),
    "genfold.learners.climb.Climbing": Names("Climbing", version=4),
    f"{_TREES}.editing.Editing": Names("Editing", version=4),
    f"{_TREES}.editing.Elite": Names("Elite", version=4),
    f"{_TREES}.on_shape.Shaping": Names("Shaping", version=4),
    "genfold.spaces.trees.grammar.Tree": Names("Tree", version=4),
    # The learners themselves, which a composition's memory holds so that each can begin again.
    f"{_COMBINING}.then.Then": Names("Then", version=4),
    f"{_COMBINING}.turns.InTurns": Names("InTurns", version=4),
    f"{_PARTS}.on_part.OnPart": Names("OnPart", version=4),
    f"{_NUMBERS}.restarts.CmaEs": Names("CmaEs", version=4),
    f"{_BITS}.pyramid.PopulationPyramid": Names("PopulationPyramid", version=4),
    f"{_PARTS}.branches.EachBranch": Names("EachBranch", version=4),
    "genfold.learners.fronts.front_breeding.FromTheFront": Names("FromTheFront", version=4),
    "genfold.learners.gaussian_process.GaussianProcess": Names("GaussianProcess", version=4),
    f"{_TREES}.editing.EditTrees": Names("EditTrees", version=4),
    f"{_TREES}.on_shape.OnShape": Names("OnShape", version=4),
    "genfold.learners.walk.Walk": Names("Walk", version=4),
    "genfold.learners.genetic.Genetic": Names("Genetic", version=4),
    "genfold.learners.climb.Climb": Names("Climb", version=4),
}


_PATHS = {names.record: path for path, names in SAVED_NAMES.items()}


def saved_names(kind: type) -> Names | None:
    """Give them if the record is one of ours."""
    return SAVED_NAMES.get(f"{kind.__module__}.{kind.__qualname__}")


def our_record(saved_name: str) -> type | None:
    return resolve_name(_PATHS[saved_name]) if saved_name in _PATHS else None
