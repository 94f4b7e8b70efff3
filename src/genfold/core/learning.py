"""The fifth role: a learner, whose memory `ask` reads and `tell` updates."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Protocol

import attrs
import numpy as np

from genfold.core.arrays import by_value
from genfold.core.errors import BadValueError, brief
from genfold.core.guards import admitted
from genfold.core.population import G, Population
from genfold.core.randomness import RandomSource, S
from genfold.core.records import fields_of, is_record
from genfold.core.roles import Selection
from genfold.core.scored import Scored

if TYPE_CHECKING:  # a state holds a memory, and a memory reads the state
    from genfold.core.state import State


class Memory(Protocol[G]):
    """What a search has learnt so far: a frozen record of numbers, arrays, tuples and records."""

    def propose(
        self, state: State[G, S], breed: Selection[G], /
    ) -> tuple[Population[G], Memory[G], S]:
        """Give children, the memory that will hear their scores, and the next source.

        `breed(state.scored, source)` makes children with the algorithm's operators.
        """
        ...

    def learn(self, children: Scored[G], /) -> Memory[G] | None:
        """Give the memory that also knows these scores, or None to begin again."""
        ...


class Learner(Protocol[G]):
    """Begin a memory. A state has none in generation 0, and none after a restart."""

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]: ...


@attrs.frozen
class _Forgetful:
    """The memory of an algorithm with no learner: the operators breed, and nothing is kept."""

    def propose(
        self, state: State[G, S], breed: Selection[G], /
    ) -> tuple[Population[G], Memory[G], S]:
        children, source = breed(state.scored, state.source)
        return children, self, source

    def learn(self, children: Scored[G], /) -> None:
        return None


FORGETFUL = _Forgetful()


@attrs.frozen
class Guessed(_Forgetful):
    """The memory of a generation 0 whose first candidates are guesses."""

    count: int


def proposal(
    learner: Learner[G], memory: Memory[G] | None, state: State[G, S], breed: Selection[G]
) -> tuple[Population[G], Memory[G], S]:
    """Let the memory propose children, and check them. Without a memory, the learner begins."""
    memory = learner(state) if memory is None else memory
    if not hasattr(memory, "propose"):
        raise BadValueError(
            f"a learner returns a memory with propose and learn, not {brief(memory)}"
        )
    match result := memory.propose(state, breed):
        case (children, memory, source) if hasattr(memory, "learn") and hasattr(source, "uniforms"):
            return admitted("what the learner proposed", state.space, children), memory, source
    raise BadValueError(
        f"propose must return (a Population, a memory, the next source), not {brief(result)}"
    )


def learner_name(learner: object) -> str:
    """Name a learner with its plain settings, so that no other takes over its memory."""
    if learner is None:
        return "None"
    if not isinstance(learner, partial):
        return str(getattr(learner, "__qualname__", type(learner).__qualname__))
    settings = sorted(learner.keywords.items())
    plain = [f"{name}={v!r}" for name, v in settings if isinstance(v, int | float | str)]
    return f"{learner_name(learner.func)}({', '.join(plain)})"


def by_content(memory: object) -> Hashable:
    """Give the key by which a memory is compared, so that its author need not think of arrays."""
    if isinstance(memory, np.ndarray | float):
        return by_value(np.asarray(memory))
    if is_record(memory):
        return type(memory), *map(by_content, fields_of(memory).values())
    if isinstance(memory, tuple | list):
        return tuple(map(by_content, memory))
    return memory if isinstance(memory, Hashable) else id(memory)
