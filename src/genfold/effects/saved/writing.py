"""A state as JSON data. docs/format.md describes every field."""

from typing import TypeAlias

from genfold.arrays.types import Floats
from genfold.core.archive.favourites import Favourites
from genfold.core.archive.top import Top
from genfold.core.state import State, archive_of, maker_of, terms_of, unfinished_of
from genfold.effects.saved.fields import as_json_score
from genfold.effects.saved.format_3 import former_name
from genfold.effects.saved.memories import encode_memory, version_for
from genfold.effects.saved.sources import encode_source
from genfold.effects.saved.spaces import encode_space
from genfold.effects.saved.user_parts import UserParts
from genfold.records.details import goal_names
from genfold.records.joining import joined
from genfold.records.population import G
from genfold.records.scored import Scored, details_of, goals_of
from genfold.sources.source import S
from genfold.spaces import Mixed, Shares, Subsets
from genfold.spaces.kinds import is_trees

FORMAT, VERSION = "genfold-run", 4
_Json: TypeAlias = dict[str, object]


def encode(state: State[G, S], least_version: int = 1) -> _Json:
    """Give the oldest version whose reader would go on with the same run."""
    version = 4 if _needs_4(state) else 3 if _needs_3(state) else 2 if _needs_2(state) else 1
    goals = goals_of(state.scored)
    of_goals = {"goals": goals, "goal_names": goal_names(goals)}
    return {
        "format": FORMAT,
        "version": max(version, least_version),
        "space": encode_space(state.space),
        "maximize": state.scored.maximize,
        **{name: value for name, value in of_goals.items() if value},
        **_encode_state(state),
    }


def _needs_2(state: State[G, S]) -> bool:
    return bool(
        isinstance(state.space, Subsets | Mixed)
        or state.memory is not None
        or unfinished_of(state)
        or details_of(state.scored)
        or any(map(details_of, archive_of(state).top.queue))
    )


def _needs_3(state: State[G, S]) -> bool:
    archive, unfinished = archive_of(state), unfinished_of(state)
    space: object = state.space
    if isinstance(space, Shares) or (isinstance(space, Mixed) and (space.blocks or space.branches)):
        return True
    if unfinished and (unfinished.waits or unfinished.unasked):
        return True
    if unfinished and unfinished.before and _needs_3(unfinished.before):
        return True
    if archive.top.holds_means:
        return True
    has_names = archive.top.constraints.names
    return bool(
        not state.evaluations or archive.replicates or has_names or version_for(state.memory) > 2
    )


def _needs_4(state: State[G, S]) -> bool:
    unfinished = unfinished_of(state)
    if unfinished and unfinished.before and _needs_4(unfinished.before):
        return True
    has_new_learner = " #" in (_learner_name(state) or "") or version_for(state.memory) > 3
    space: object = state.space
    parts = [space, *(block.space for block in (space.blocks if isinstance(space, Mixed) else ()))]
    has_new_shares = any(isinstance(it, Shares) and (it.names or it.step) for it in parts)
    return has_new_learner or has_new_shares or is_trees(space)


def _learner_name(state: State[G, S]) -> str | None:
    """A learner that earlier formats know keeps their name, so that their readers know it too."""
    name, has_goals = maker_of(state).learner, bool(goals_of(state.scored))
    return name and (former_name(terms_of(state), state.space, has_goals) or name)


def _encode_state(state: State[G, S]) -> _Json:
    best, archive = state.best, archive_of(state)
    breach = {} if best.feasible else {"violation": as_json_score(best.violation)}
    document: _Json = {
        "generation": state.generation,
        "evaluations": state.evaluations,
        "stagnant": state.stagnant,
        "idle": state.idle,
        "best": {
            "genes": best.genes,
            "score": as_json_score(best.score),
            "generation": best.generation,
            **breach,
        },
        "source": encode_source(state.source),
        **_encode_scored(state.scored),
    }
    if archive.top:
        document["top"] = _encode_top(archive.top)
    if archive.niches and archive.niches.queue:
        document["niches"] = _encode_scored(joined(*archive.niches.queue))
    if archive.failed:
        document["failed"] = _encode_scored(archive.failed)
    if archive.cache:
        document["seen"] = _encode_scored(archive.cache.results)
    if archive.replicates:
        document["replicates"] = _encode_scored(archive.replicates.counts.results)
    if front := archive.front:
        document["front"] = _encode_scored(front.members) | {"generation": front.generation}
    if archive.best_guess:
        document["guess"] = archive.best_guess.array.tolist()
    if learner := _learner_name(state):
        document["learner"] = learner
    if state.memory is not None:
        user_parts = UserParts(terms_of(state).learner, state)
        document["memory"] = encode_memory(state.memory, state.space, user_parts)
    if unfinished := unfinished_of(state):
        document["unfinished"] = {
            "before": unfinished.before and _encode_state(unfinished.before),
            "guesses": unfinished.guesses and unfinished.guesses.array.tolist(),
            **_encode_scored(unfinished.results),
            **({"unasked": _encode_scored(unfinished.unasked)} if unfinished.unasked else {}),
            **({"waits": True} if unfinished.waits else {}),
        }
    return document


def _encode_top(top: Top[G]) -> _Json:
    if not isinstance(top, Favourites):
        return _encode_scored(top.ranked())
    evidence = {"readings": top.counts.tolist(), "errors": top.errors.tolist()}
    return _encode_scored(top.queue[0]) | evidence


def _encode_scored(scored: Scored[G]) -> _Json:
    details = details_of(scored)
    return {
        "scores": _encode_scores(scored.scores),
        **({"details": list(map(_encode_scores, details.table))} if details else {}),
        **({"constraints": details.names} if details and details.names else {}),
        "population": scored.population.array.tolist(),
    }


def _encode_scores(scores: Floats) -> list[float | str]:
    return list(map(as_json_score, scores.tolist()))
