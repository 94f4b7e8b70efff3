"""Where a generation's children come from: the operators alone, or a learner with a memory."""

from functools import partial
from typing import Generic, Protocol, Self

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.state import Memory, State, maker_of
from genfold.problems.identity import operator_key, settings_checksum
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space
from genfold.spaces.base import admitted


class Learner(Protocol[G]):
    """Begin a memory. A state has none in generation 0, and none after a restart."""

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]: ...


class Propose(Protocol[G]):
    """Give the children, the memory that will learn from their scores, and the next source."""

    def __call__(
        self, state: State[G, S], breed: Breed[G], /
    ) -> tuple[Population[G], Memory[G] | None, S]: ...


def by_breeding(state: State[G, S], breed: Breed[G]) -> tuple[Population[G], None, S]:
    """Propose as the paper does: the operators breed, and nothing is remembered."""
    children, source = breed(state.scored, state.source)
    return children, None, source


@attrs.frozen
class ByLearner(Generic[G]):
    """Let a learner's memory propose, and check what it gives."""

    learner: Learner[G]
    name: str

    def __call__(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        match proposal := self._memory(state).propose(state, breed):
            case (children, memory, source) if _can_go_on(memory, source):
                return admitted("what the learner proposed", state.space, children), memory, source
        raise BadValueError(
            f"propose must return (a Population, a memory, the next source), not {brief(proposal)}"
        )

    def _memory(self, state: State[G, S]) -> Memory[G]:
        """Give the state's memory if this learner made it, and else begin one."""
        is_own = maker_of(state).learner == self.name
        memory = state.memory if is_own and state.memory is not None else self.learner(state)
        if not hasattr(memory, "propose"):
            raise BadValueError(
                f"a learner returns a memory with propose and learn, not {brief(memory)}"
            )
        return memory


def _can_go_on(memory: object, source: object) -> bool:
    return hasattr(memory, "learn") and hasattr(source, "uniforms")


@attrs.frozen
class Opening(Generic[G]):
    """A learner that leaves the first calls to another, which keeps no memory."""

    first: Learner[G] = attrs.field(eq=operator_key)
    calls: int
    main: Learner[G] = attrs.field(eq=operator_key)

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        return (self.first if self.is_on(state) else self.main)(state)

    def is_on(self, state: State[G, S]) -> bool:
        """It ends early where nothing is feasible yet, as with an equality."""
        return state.evaluations < (self.calls if state.best.feasible else self.calls // 3)


def learner_name(learner: object) -> str:
    """Name a learner with its plain settings."""
    if isinstance(learner, Opening):
        return learner_name(learner.main)
    if not isinstance(learner, partial):
        return str(getattr(learner, "__qualname__", type(learner).__qualname__))
    settings = sorted(learner.keywords.items())
    plain = [f"{name}={v!r}" for name, v in settings if isinstance(v, int | float | str)]
    return f"{learner_name(learner.func)}({', '.join(plain)})"


def learner_key(learner: object) -> str:
    """Add a checksum of all its settings, so that no other learner takes over its memory."""
    function = learner.func if isinstance(learner, partial) else learner
    if getattr(function, "__module__", "").startswith("genfold."):  # its name says them all
        return learner_name(learner)
    return f"{learner_name(learner)} #{settings_checksum(learner):08x}"


class Steerable(Generic[G]):
    """The base of a memory that can take in results which it did not propose."""

    __slots__ = ()

    def steered(self, space: Space[G], results: Scored[G]) -> Self | None:
        raise NotImplementedError


class Converging:
    """The base of a memory that can tell when its search is done."""

    __slots__ = ()

    def has_converged(self, times: int) -> bool:
        """`times` asks for so many times the usual evidence."""
        raise NotImplementedError


def has_converged(memory: object, times: int) -> bool:
    return isinstance(memory, Converging) and memory.has_converged(times)


def steered(state: State[G, S], results: Scored[G], is_new_best: bool) -> Memory[G] | None:
    """Let unasked results steer. A memory that cannot hear of a new best begins again from it."""
    if isinstance(state.memory, Steerable):
        return state.memory.steered(state.space, results)
    return None if is_new_best else state.memory
