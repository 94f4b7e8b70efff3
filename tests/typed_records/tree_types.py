"""Types with lists and trees, and what plain Python says of their values."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import attrs

import genfold as gf


@dataclass(frozen=True)
class Add:
    left: "Expr"
    right: "Expr"


@dataclass(frozen=True)
class Mul:
    left: "Expr"
    right: "Expr"


@dataclass(frozen=True)
class X:
    pass


@dataclass(frozen=True)
class Const:
    value: Annotated[float, gf.Between(-5, 5)]


Expr = Add | Mul | X | Const


def value_of(expr, x):
    match expr:
        case Add(left, right):
            return value_of(left, x) + value_of(right, x)
        case Mul(left, right):
            return value_of(left, x) * value_of(right, x)
        case Const(value):
            return value
    return x


def miss(expr):
    return math.fsum(abs(value_of(expr, x) - (x * x + x)) for x in range(-3, 4))


def size_of(expr):
    return 1 + size_of(expr.left) + size_of(expr.right) if isinstance(expr, Add | Mul) else 1


def is_expr(expr):
    if isinstance(expr, Add | Mul):
        return is_expr(expr.left) and is_expr(expr.right)
    return expr == X() or (type(expr) is Const and -5 <= expr.value <= 5)


class Layer(NamedTuple):
    width: Annotated[int, gf.Between(8, 512, log=True)]
    activation: Literal["relu", "tanh", "it's", None]


@attrs.frozen
class Network:
    rate: Annotated[float, gf.Between(1e-4, 1, log=True)]
    layers: Annotated[tuple[Layer, ...], gf.Length(1, 5)]
    schedule: Annotated[Expr, gf.Size(5)] | None
    order: Annotated[tuple[int, ...], gf.Permutations(3)]


def is_network(it):
    has_layers = type(it.layers) is tuple and 1 <= len(it.layers) <= 5
    has_schedule = it.schedule is None or (is_expr(it.schedule) and size_of(it.schedule) <= 5)
    has_widths = all(type(width) is int and 8 <= width <= 512 for width, _ in it.layers)
    return has_layers and has_schedule and has_widths and sorted(it.order) == [0, 1, 2]


@attrs.frozen
class Folder:
    is_hidden: bool
    inside: Annotated[list["Folder | Annotated[int, gf.Between(0, 9)]"], gf.Length(0, 3)]


def folders_in(it):
    if type(it) is int:
        return 0 if 0 <= it <= 9 else math.inf
    return 1 + sum(map(folders_in, it.inside)) if len(it.inside) <= 3 else math.inf


# Each problem, and whether a value is one of its own.
TREES = {
    gf.typed(Annotated[Expr, gf.Size(9)]): lambda it: is_expr(it) and size_of(it) <= 9,
    gf.typed(Network): is_network,
    gf.typed(Annotated[Folder, gf.Size(6)]): lambda it: folders_in(it) <= 6,
    gf.typed(Annotated[list[bool], gf.Length(0, 3)]): lambda it: len(it) <= 3,
}
