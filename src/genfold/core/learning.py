"""A learner begins a memory, which proposes children and learns from their scores."""

from collections.abc import Callable
from functools import lru_cache
from typing import Generic, Protocol, cast

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.state import Maker, Memory, State, maker_of, memory_for
from genfold.problems.identity import takes
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space
from genfold.spaces.base import admitted


class Learner(Protocol[G]):
    """A function from a state to a new `Memory`. Give it to an `Algorithm` as its `learner`.

    It is called whenever the state has no memory: after generation 0, and after a restart.
    """

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]: ...


class Propose(Protocol[G]):
    """Give the children, the memory that will learn from their scores, and the next source."""

    def __call__(
        self, state: State[G, S], breed: Breed[G], /
    ) -> tuple[Population[G], Memory[G] | None, S]: ...


@attrs.frozen
class ByLearner(Generic[G]):
    """Let a learner's memory propose, and check what it gives."""

    learner: Learner[G]
    maker: Maker

    def __call__(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        if maker_of(state) is not self.maker:  # it gets our terms, and keeps only our own memory
            state = attrs.evolve(state, maker=self.maker, memory=memory_for(self.maker, state))
        children, memory, source = proposal(self.learner, state.memory, state, breed)
        return admitted("what the learner proposed", state.space, children), memory, source


def proposal(
    learner: Learner[G], memory: Memory[G] | None, state: State[G, S], breed: Breed[G]
) -> tuple[Population[G], Memory[G], S]:
    """Let a memory propose. If there is none, the learner first begins one."""
    memory = begun(learner, state) if memory is None else checked_memory(memory)
    match given := memory.propose(state, breed):
        case (children, later, source) if hasattr(later, "learn") and hasattr(source, "uniforms"):
            return children, later, source
    raise BadValueError(
        f"propose must return (a Population, a memory, the next source), not {brief(given)}"
    )


def begun(learner: Learner[G], state: State[G, S]) -> Memory[G]:
    return checked_memory(learner(state))


def checked_memory(memory: Memory[G]) -> Memory[G]:
    if not hasattr(memory, "propose"):
        raise BadValueError(
            "a learner returns a memory with propose and learn, and so do learn and steered, "
            f"not {brief(memory)}"
        )
    return memory


class Composite(Generic[G]):
    """The memory of a composition, which hands news on to its members' memories."""

    __slots__ = ()

    def telling_each(
        self, space: Space[G], results: Scored[G], or_begin_again: bool
    ) -> Memory[G] | None:
        raise NotImplementedError

    def steered(self, space: Space[G], results: Scored[G]) -> Memory[G] | None:
        return self.telling_each(space, results, or_begin_again=False)

    def after_a_restart(self) -> Memory[G] | None:
        return None


# The two methods that a memory may have beside those.
OPTIONAL_METHODS: dict[str, tuple[str, ...]] = {
    "steered": ("space", "results"),
    "has_converged": ("times",),
}


def steered(
    memory: Memory[G] | None, space: Space[G], results: Scored[G], *, or_begin_again: bool = False
) -> Memory[G] | None:
    """Tell a memory of results that it did not propose, if it can hear of them."""
    if isinstance(memory, Composite):
        return memory.telling_each(space, results, or_begin_again)
    if method := method_of(memory, "steered"):
        return cast(Memory[G] | None, method(space, results))  # as `Memory` asks of it
    return None if or_begin_again else memory


def restarted(memory: Memory[G] | None) -> Memory[G] | None:
    return memory.after_a_restart() if isinstance(memory, Composite) else None


def has_converged(memory: object, times: int) -> bool:
    method = method_of(memory, "has_converged")
    return bool(method and method(times))


_takes = lru_cache(maxsize=256)(takes)  # it is asked in every generation


def method_of(memory: object, name: str) -> Callable[..., object] | None:
    """A user's memory may have something else of that name."""
    function = getattr(type(memory), name, None)
    is_method = callable(function) and _takes(function, 1 + len(OPTIONAL_METHODS[name]))
    return getattr(memory, name) if is_method else None
