"""The laws of a learner, tried at each generation of a short run."""

import json
import math
import zlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.fold import ask, breed, start, tell
from genfold.core.learning import (
    OPTIONAL_METHODS,
    Learner,
    begun,
    checked_memory,
    has_converged,
    method_of,
    proposal,
    steered,
)
from genfold.core.state import Memory, State
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.reading import decode
from genfold.effects.saved.writing import encode
from genfold.problems.problem import Problem
from genfold.problems.scoring import score
from genfold.reading.fields import by_content
from genfold.recipes.recommended import recommended
from genfold.records.population import G, Population
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.spaces.base import admitted
from genfold.testing.laws import BrokenLaw, no_global_draws, varied

_Result = TypeVar("_Result")

SCORES = "varied", "tied", "failing"
_SIZE, _GENERATIONS = 6, 8


def algorithm_with(
    learner: Learner[G], space: Space[G], scores: str, maximize: bool, batch: int | None
) -> Algorithm[G]:
    problem = Problem(space, partial(_scattered, scores), maximize)
    return attrs.evolve(recommended(problem, _SIZE, batch=batch), learner=learner)


def learns(algorithm: Algorithm[G], learner: Learner[G], seed: int) -> None:
    """Try the laws on one run."""
    state = start(algorithm, Seeded(seed))
    for _ in range(_GENERATIONS):
        try:
            state = _checked_step(algorithm, learner, state)
        except BadValueError as error:
            law = "each method returns what it should, and every child lies in the space"
            raise BrokenLaw(law, f"see: {error}") from None


def _checked_step(
    algorithm: Algorithm[G], learner: Learner[G], state: State[G, Seeded]
) -> State[G, Seeded]:
    memory = state.memory
    if memory is None:
        memory = _purely("the learner", partial(begun, learner, state), None)
    _has_signatures(memory)
    _proposes(algorithm, learner, memory, state)
    unasked = score(algorithm.problem, state.space.sample(2, state.source)[0])
    if (
        heard := _purely("steered", partial(steered, memory, state.space, unasked), memory)
    ) is not None:
        checked_memory(heard)
    _purely("has_converged", partial(has_converged, memory, 1), memory)
    brood = ask(algorithm, state)
    results = score(algorithm.problem, brood.candidates)
    _saves(algorithm, later := tell(algorithm, brood, results))
    _purely("learn", lambda: tell(algorithm, brood, results).memory, brood.memory)
    return later


def _has_signatures(memory: object) -> None:
    """A run passes over a method that takes other arguments."""
    for name, arguments in OPTIONAL_METHODS.items():
        if hasattr(memory, name) and not method_of(memory, name):
            law = f"{name} is a method that takes ({', '.join(arguments)})"
            raise BrokenLaw(law, "this one is not, and so would never be called")


def _proposes(
    algorithm: Algorithm[G], learner: Learner[G], memory: Memory[G], state: State[G, RandomSource]
) -> None:
    """It draws as an operator does, so it is held to the same laws."""
    breeding = partial(breed, plan_of(algorithm))

    def as_operator(_: object, source: RandomSource) -> tuple[Population[G], RandomSource]:
        children, _, source = proposal(
            learner, memory, attrs.evolve(state, source=source), breeding
        )
        return children, source

    children, _ = _purely("propose", lambda: proposal(learner, memory, state, breeding)[:2], memory)
    admitted("what it proposed", state.space, children)
    try:
        varied(as_operator, state.space, state.scored, state.source, keeps_size=False)
    except BrokenLaw as broken:
        raise broken.of("propose") from None


def _purely(name: str, call: Callable[[], _Result], memory: object) -> _Result:
    before = by_content(memory)
    with no_global_draws(name):
        result = call()
    if by_content(memory) != before:
        raise BrokenLaw("a memory never changes", f"{name} changed it: make a new one instead")
    if by_content(result) != by_content(again := call()):
        raise BrokenLaw(
            "the same memory and the same input give the same result",
            f"{name} gave {brief(result)} and then {brief(again)}: take all randomness from the "
            "source, and keep all that is learnt in the memory",
        )
    return result


def _saves(algorithm: Algorithm[G], state: State[G, Seeded]) -> None:
    law = "a memory can be saved, and loads as it was"
    try:
        loaded = decode(Fields(json.loads(json.dumps(encode(state)))), algorithm)
    except BadValueError as error:
        raise BrokenLaw(law, f"see: {error}") from None
    if by_content(loaded.memory) != by_content(state.memory):
        raise BrokenLaw(law, f"{brief(state.memory)} came back as {brief(loaded.memory)}")


def _scattered(scores: str, genes: tuple[object, ...]) -> float:
    number = zlib.crc32(repr(genes).encode())
    if scores == "failing" and number % 3 == 0:
        return math.nan
    return number % 2 if scores == "tied" else number % 1000 / 8 - 40
