"""A strategy for record types. Each comes with a test of its values, written in plain Python."""

import dataclasses
import functools
import math
import operator
from collections.abc import Callable
from itertools import count
from typing import Annotated, Literal, NamedTuple

import attrs
from hypothesis import strategies as st

import genfold as gf


class Type(NamedTuple):
    annotation: object
    holds: Callable[[object], bool]


def number(kind, low, high, **settings):
    annotation = Annotated[kind, gf.Between(low, high, **settings)]
    return Type(annotation, lambda it: type(it) is kind and low <= it <= high)


def tuple_of(kind, space, holds):
    def is_valid(it):
        return type(it) is tuple and [*map(type, it)] == [kind] * space.length and holds(it)

    return Type(Annotated[tuple[kind, ...], space], is_valid)


NUMBERS = [
    number(float, -2, 3),
    number(float, 1e-4, 10, log=True),
    number(float, 0, 1, step=0.25),
    number(int, 1, 4),
    number(int, 0, 1000),
    number(int, 7, 7),
]
CHOICES = [
    Type(bool, lambda it: type(it) is bool),
    Type(Literal["a", "=b", "None"], lambda it: it in ("a", "=b", "None")),
]
TUPLES = [
    tuple_of(int, gf.Permutations(1), lambda it: it == (0,)),
    tuple_of(int, gf.Permutations(5), lambda it: sorted(it) == [0, 1, 2, 3, 4]),
    tuple_of(int, gf.Subsets(9, 3), lambda it: 0 <= it[0] < it[1] < it[2] < 9),
    tuple_of(int, gf.Integers(-1, 2, 9), lambda it: set(it) <= {-1, 0, 1, 2}),
    tuple_of(bool, gf.Integers(0, 1, 2), lambda it: True),
    tuple_of(str, gf.Symbols(["x", "", "1"], 10), lambda it: set(it) <= {"x", "", "1"}),
    tuple_of(float, gf.Reals([0, 5], [1, 9]), lambda it: 0 <= it[0] <= 1 and 5 <= it[1] <= 9),
    tuple_of(float, gf.Shares(2, low=0.5), lambda it: it == (0.5, 0.5)),
    tuple_of(
        float,
        gf.Shares(4, high=0.6),
        lambda it: math.isclose(sum(it), 1) and all(0 <= share <= 0.6 for share in it),
    ),
]
NOTHING = Type(type(None), lambda it: it is None)

MAKERS = [
    NamedTuple,
    functools.partial(dataclasses.make_dataclass, frozen=True),
    lambda name, fields: attrs.make_class(
        name, {field: attrs.field(type=kind) for field, kind in fields}, frozen=True
    ),
]


def record_of(maker, name, fields):
    kind = maker(name, [(f"f{place}", it.annotation) for place, it in enumerate(fields)])

    def holds(it):
        values = (getattr(it, f"f{place}") for place in range(len(fields)))
        return type(it) is kind and all(f.holds(v) for f, v in zip(fields, values, strict=True))

    return Type(kind, holds)


def union_of(branches):
    annotation = functools.reduce(operator.or_, (branch.annotation for branch in branches))
    return Type(annotation, lambda it: any(branch.holds(it) for branch in branches))


@st.composite
def record_types(draw):
    names, leaves = (f"R{n}" for n in count()), st.sampled_from(NUMBERS + CHOICES + TUPLES)

    def record(depth, first=()):
        more = [field(depth) for _ in range(draw(st.integers(0, 2)))]
        return record_of(draw(st.sampled_from(MAKERS)), next(names), [*first, *more])

    def field(depth):
        shape = draw(st.sampled_from(["leaf", "optional", "record", "union"])) if depth else "leaf"
        if shape == "union":
            records = [record(depth - 1) for _ in range(draw(st.integers(1, 3)))]
            return union_of([*records, draw(leaves | st.just(NOTHING))])
        if shape == "optional":
            return union_of([draw(leaves), NOTHING])
        return record(depth - 1) if shape == "record" else draw(leaves)

    return record(2, first=[field(2), draw(leaves)])
