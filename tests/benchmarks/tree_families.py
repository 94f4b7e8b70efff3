"""Jobs over trees and lists, all to be minimised. None played a part in tuning the search."""

import math
import random
from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

import numpy as np
from attrs import frozen

import genfold as gf

SIZE = 41  # records in a tree


class Family(NamedTuple):
    kind: object
    cost: Callable
    piece: Callable  # for the peer: draws a leaf of a tree, or an item of a list
    branches: tuple = ()  # of a tree; each has two subtrees
    lengths: tuple = ()  # of a list


@frozen
class Apply:
    operator: Literal["+", "-", "*", "/"]
    left: "Formula"
    right: "Formula"


@frozen
class Variable:
    name: Literal["u", "v"]


Formula = Apply | Variable | Annotated[float, gf.Between(-3, 3)]
ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def evaluate(formula, inputs):
    match formula:
        case Apply(operator, left, right):
            return ARITHMETIC[operator](evaluate(left, inputs), evaluate(right, inputs))
        case Variable(name):
            return inputs[name]
    return formula


def fitting(law):
    inputs = dict(zip("uv", np.random.default_rng(20).uniform(-2, 2, (2, 50)), strict=True))
    outputs = law(**inputs)

    def leaf():
        return random.choice([Variable("u"), Variable("v"), random.uniform(-3, 3)])

    return Family(
        Annotated[Formula, gf.Size(SIZE)],
        lambda formula: np.maximum(1e-6, np.mean(np.abs(evaluate(formula, inputs) - outputs))),
        leaf,
        tuple(lambda left, right, it=it: Apply(it, left, right) for it in ARITHMETIC),
    )


def a_hill():
    return fitting(lambda u, v: 8 / (2 + u * u + v * v))


def a_cubic():
    return fitting(lambda u, v: u * u * u - u * v + v)


@frozen
class Gate:
    kind: Literal["and", "or", "nand", "xor"]
    left: "Logic"
    right: "Logic"


@frozen
class Wire:
    number: Literal[0, 1, 2, 3, 4, 5]


Logic = Gate | Wire
BITS = (np.arange(64) >> np.arange(6)[:, np.newaxis] & 1).astype(bool)
GATES = {
    "and": np.logical_and,
    "or": np.logical_or,
    "nand": lambda one, other: ~(one & other),
    "xor": np.logical_xor,
}


def an_adder():
    """The third bit of the sum of two numbers, each of three bits."""
    wanted = (np.arange(64) % 8 + np.arange(64) // 8) >> 2 & 1

    def outputs(logic):
        if isinstance(logic, Wire):
            return BITS[logic.number]
        return GATES[logic.kind](outputs(logic.left), outputs(logic.right))

    return Family(
        Annotated[Logic, gf.Size(SIZE)],
        lambda logic: np.count_nonzero(outputs(logic) != wanted),
        lambda: Wire(random.randrange(6)),
        tuple(lambda left, right, it=it: Gate(it, left, right) for it in GATES),
    )


Unit = Annotated[float, gf.Between(0, 1)]


class Depot(NamedTuple):
    east: Unit
    north: Unit


def depots():
    """The mean distance from a customer to the nearest depot, and a rent for each depot."""
    rng = np.random.default_rng(21)
    customers = (rng.random((7, 1, 2)) + rng.normal(0, 0.03, (7, 15, 2))).reshape(-1, 1, 2)

    def cost(sites):
        gaps = np.linalg.norm(customers - np.array(sites), axis=2)
        return gaps.min(axis=1).mean() + 0.005 * len(sites)

    kind = Annotated[list[Depot], gf.Length(1, 12)]
    return Family(kind, cost, lambda: Depot(random.random(), random.random()), lengths=(1, 12))


class Instruction(NamedTuple):
    action: Literal["add", "subtract", "multiply"]
    into: Literal[0, 1, 2]
    using: Literal[0, 1, 2]


def a_register_program():
    """It begins with n, 1 and 0 in its registers, and should leave n^3 + 2n + 3 in the last."""
    numbers = np.arange(-4.0, 6.0)
    actions = {"add": np.add, "subtract": np.subtract, "multiply": np.multiply}

    def cost(program):
        registers = [numbers, 1.0, 0.0]
        for action, into, using in program:
            registers[into] = actions[action](registers[into], registers[using])
        return np.mean(np.log1p(np.abs(registers[2] - (numbers**3 + 2 * numbers + 3))))

    def instruction():
        return Instruction(random.choice([*actions]), random.randrange(3), random.randrange(3))

    return Family(Annotated[list[Instruction], gf.Length(1, 20)], cost, instruction, (), (1, 20))


class Shift(NamedTuple):
    start: Annotated[int, gf.Between(0, 23)]
    hours: Annotated[int, gf.Between(3, 9)]


def shifts():
    """The hours that are worked, a charge for each shift, and a fine for each missing person."""
    demand = [round(4 + 3 * math.sin(hour / 3.8) + math.cos(hour)) for hour in range(24)]

    def cost(plan):
        missing = np.array(demand)
        for start, hours in plan:
            missing[np.arange(start, start + hours) % 24] -= 1
        return sum(hours + 1 for _, hours in plan) + 3 * missing.clip(0).sum()

    def shift():
        return Shift(random.randint(0, 23), random.randint(3, 9))

    return Family(Annotated[list[Shift], gf.Length(1, 25)], cost, shift, lengths=(1, 25))


FAMILIES = (a_hill, a_cubic, an_adder, depots, a_register_program, shifts)
