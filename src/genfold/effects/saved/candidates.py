"""A lab asks today and tells tomorrow, by position. So its file notes what `ask` would give."""

import json
import zlib

from genfold.checks.errors import GenfoldError
from genfold.core.algorithm import Algorithm
from genfold.core.archiving import keep_cache
from genfold.core.fold import ask
from genfold.core.own_learners import rememberer
from genfold.core.plan import Plan
from genfold.core.resuming.earlier import plan_to_resume
from genfold.core.state import State, archive_of, maker_of
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.spaces import decode_space
from genfold.records.population import G
from genfold.sources.source import S


def next_candidates(state: State[G, S]) -> dict[str, object]:
    """Give the field that marks a state's next candidates, if its scores come from outside."""
    algorithm = maker_of(state).algorithm
    checksum = _checksum(algorithm, state) if isinstance(algorithm, Algorithm) else None
    return {} if checksum is None else {"next": checksum}


def asks_for_others(fields: Fields, state: State[G, S], algorithm: Algorithm[G]) -> bool:
    """Tell whether the algorithm's next candidates differ from those of the one that saved."""
    if "next" in fields:
        return fields["next"] != _checksum(algorithm, state)
    # Without that field, only what the run kept can show that its settings were others.
    plan, learner = plan_to_resume(algorithm, state), maker_of(state).learner
    had_cache, has_cache = bool(archive_of(state).cache), keep_cache in plan.keepers
    has_new_genes = decode_space(fields.part("space")) != state.space
    is_other = learner != plan.maker.learner or had_cache != has_cache or has_new_genes
    return is_other or _has_changed_since_2(plan, state)


def _has_changed_since_2(plan: Plan[G], state: State[G, S]) -> bool:
    """Tell whether a learner that has kept its name may now propose otherwise."""
    if plan.learner is None:
        return False
    from genfold.learners.combining.then import Then, is_early
    from genfold.learners.numbers.restarts import CmaEs
    from genfold.learners.numbers.starts import FEW_GENES

    if isinstance(plan.learner, Then) and state.memory is None and is_early(plan.learner, state):
        return True
    if not isinstance(rememberer(plan.learner), CmaEs):
        return False
    has_many_genes = state.space.length > FEW_GENES
    begins_otherwise = state.memory is None and (state.generation > 0 or has_many_genes)
    return begins_otherwise or bool(archive_of(state).top.constraints.width)


def _checksum(algorithm: Algorithm[G], state: State[G, S]) -> int | None:
    try:
        candidates = ask(algorithm, state).candidates
    except GenfoldError:  # such as a script with no draw left; `ask` will say so when it is wanted
        return None
    return zlib.crc32(json.dumps(candidates.array.tolist()).encode())
