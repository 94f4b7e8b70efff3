"""Types whose values vary in size: which values they have, and how those are written and read."""

import csv
import dataclasses
import pickle
import sys
from enum import Enum
from itertools import product
from typing import Annotated, Literal, NamedTuple

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from genfold.spaces import count_up_to
from genfold.spaces.genes import Gene, axes_of
from genfold.spaces.trees.scales import scale_of
from tests.strategies import populations, scatter
from tests.typed_records.tree_types import (
    TREES,
    Add,
    Const,
    Expr,
    Folder,
    Layer,
    Mul,
    Network,
    X,
    miss,
    size_of,
)

Digit = Annotated[int, gf.Between(0, 9)]
NETWORK = Network(0.01, (Layer(64, "it's"), Layer(8, None)), Add(X(), Const(1.5)), (2, 0, 1))


def record(**fields):
    return dataclasses.make_dataclass("Record", fields.items(), frozen=True)


def drawn(problem, count):
    return list(map(problem.decode, problem.space.sample(count, gf.Seeded(1))[0]))


@given(st.sampled_from(list(TREES)), st.data())
def test_a_value_has_one_row_and_comes_back_from_its_text_and_its_repr(problem, data):
    population = data.draw(populations(problem.space))
    values = list(map(problem.decode, population))
    assert all(map(TREES[problem], values))
    assert list(map(problem.encode, values)) == list(population)
    for value, row in zip(values, gf.rows(problem, population), strict=True):
        as_repr = {it: repr(value if it == "value" else getattr(value, it)) for it in row}
        for guess in row, value, as_repr:
            brood = gf.ask(gf.recommended(problem), gf.Seeded(1), guesses=[guess])
            assert problem.decode(brood.candidates[0]) == value


@dataclasses.dataclass(frozen=True)
class Fork:
    left: "Fork | bool"
    right: "Fork | None"


def forks(records):
    """List by brute force those with just so many records."""
    if not records:
        return []
    splits = ((left, records - 1 - left) for left in range(records))
    sides = ((forks(left) or [False, True], forks(right) or [None]) for left, right in splits)
    return [Fork(*pair) for lefts, rights in sides for pair in product(lefts, rights)]


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (Annotated[Fork, gf.Size(3)], [*forks(1), *forks(2), *forks(3)]),
        (
            Annotated[tuple[Literal["a", "b"], ...], gf.Length(0, 3)],
            [it for length in range(4) for it in product("ab", repeat=length)],
        ),
        (
            Annotated[list[Annotated[list[None], gf.Length(0, 1)]], gf.Length(1, 2)],
            [list(it) for length in (1, 2) for it in product(([], [None]), repeat=length)],
        ),
    ],
)
def test_a_small_type_is_counted_and_used_up_as_by_brute_force(kind, values):
    seen = []
    problem = gf.typed(kind, lambda value: seen.append(value) or 0)
    assert count_up_to(problem.space, 1000) == len(values)
    assert gf.solve(problem).evaluations == len(values)
    assert sorted(map(repr, seen)) == sorted(map(repr, values))


def test_trees_come_in_every_size_up_to_31_and_lists_in_every_length():
    assert set(map(size_of, drawn(gf.typed(Expr), 600))) == set(range(1, 32, 2))
    assert {len(it.layers) for it in drawn(gf.typed(Network), 50)} == {1, 2, 3, 4, 5}


def test_a_union_or_a_plain_tuple_keeps_a_fixed_row_of_genes():
    union = gf.typed(Const | X, lambda it: abs(it.value - 2) if isinstance(it, Const) else 1)
    assert union.space.length == 2
    assert union.decode(gf.solve(union, budget=60).best).value == pytest.approx(2, abs=0.05)
    pair = gf.typed(record(it=tuple[Digit, Layer]))
    assert list(gf.rows(pair, pair.space.sample(1, gf.Seeded(1))[0])[0]) == [
        "it.0",
        "it.1.width",
        "it.1.activation",
    ]
    assert gf.typed(Digit).decode([4.0]) == 4


@pytest.mark.parametrize(
    "gene",
    [
        Gene("", -5, 5),
        Gene("", 1e-4, 1, log=True),
        Gene("", 8, 512, 1, True),
        Gene("", 0.1, 0.9, 0.1),
    ],
)
@given(st.floats(0, 1))
def test_one_genes_scale_agrees_with_the_axes_of_many(gene, share):
    axes, value = axes_of([gene]), scale_of(gene).at(share)
    first, last = axes.bounds
    assert axes.genes_at(np.array([first + share * (last - first)])).item() == pytest.approx(value)
    assert scale_of(gene).holds(value)


# What is refused


class Endless(NamedTuple):
    digit: Digit
    rest: "Endless"


Nest = Annotated[list["Nest"], gf.Length(0, 2)]


class Nests(NamedTuple):
    it: Nest


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        (Endless, "Endless can have no finite value"),
        (Annotated[Add, gf.Size(2)], r"the smallest Add has 3 records.*gf.Size\(3\) or more"),
        (record(it=Annotated[Add | Mul, gf.Size(1)]), "does not fit in Size"),
        (record(it=tuple[Layer, ...]), "it: .*has no Length"),
        (list[Layer], "has no Length"),
        (Annotated[Expr, gf.Size(10_001)], "a Size can be at most 10,000"),
        (Annotated[Expr, gf.Size(0)], "a Size must be"),
        (Annotated[Expr, gf.Size(7.5)], "a Size must be"),
        (Annotated[list[bool], gf.Length(3, 2)], r"write Length\(2, 3\)"),
        (Annotated[list[bool], gf.Length(-1, 2)], "a Length must be"),
        (Annotated[set[bool], gf.Length(1, 2)], "Length is for list"),
        (Annotated[list[float], gf.Length(1, 2)], "no range"),
        (Annotated[list[Annotated[list[bool], gf.Length(1, 999)]], gf.Length(1, 999)], "limit is"),
        (Nests, "contain itself only through a record"),
        (Annotated[list[bool], gf.Length(1, 2)] | tuple[bool, bool], "cannot be told apart"),
    ],
)
def test_a_type_that_cannot_be_searched_is_refused_at_once(kind, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.typed(kind)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (attrs.evolve(NETWORK, layers=()), r"layers is \(\), and must be: 1 to 5 items"),
        (attrs.evolve(NETWORK, layers=(Layer(7, None),)), "width is 7"),
        (attrs.evolve(NETWORK, schedule=Add(X(), "x")), r"Add.right is 'x', and must be: Add\("),
        (attrs.evolve(NETWORK, schedule=Mul(NETWORK.schedule, NETWORK.schedule)), "its Size"),
        (attrs.evolve(NETWORK, order=(0, 0, 1)), "order is .* outside Permutations"),
    ],
)
def test_a_value_outside_its_type_is_named(value, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.typed(Network).encode(value)


def test_a_value_that_contains_itself_is_refused():
    folder = Folder(False, [])
    folder.inside.append(folder)
    with pytest.raises(gf.BadValueError, match="more records than its Size"):
        gf.typed(Folder).encode(folder)


@pytest.mark.parametrize("column", [0, 1, 8, 9, -1])
@pytest.mark.parametrize("gene", [0.5, 99.0, float("nan")])
def test_a_row_of_no_value_is_refused(column, gene):
    problem = gf.typed(Annotated[Fork, gf.Size(4)])
    genes = list(problem.encode(Fork(True, None)).genes)
    genes[column] = gene
    with pytest.raises(gf.BadValueError, match="genes of no value"):
        problem.decode(genes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').mkdir('made')", "must be: Add"),
        ("Const(open('made', 'w'))", "is not a number"),
        ("Add(X(), X()", "lacks a closing"),
        ("Add(X(), X()))", "stray"),
        ("Add(X())", "each of these fields once"),
        ("Add(X(), left=X())", "each of these fields once"),
        ("X() + X()", "must be: Add"),
        ("(" * 100_000 + ")" * 100_000, "must be: Add"),
    ],
    ids=lambda it: it[:20],
)
def test_bad_text_is_refused_and_never_executed(text, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gf.BadValueError, match=cause):
        gf.solve(gf.typed(Expr, miss), guesses=[{"value": text}], budget=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "algorithm",
    [
        gf.hermawanto,
        lambda it: attrs.evolve(gf.recommended(it), mutate=op.swap_mutation),
        lambda it: attrs.evolve(gf.recommended(it), cross=op.uniform_crossover),
    ],
)
def test_an_operator_on_columns_refuses_trees(algorithm):
    with pytest.raises(gf.BadValueError, match=r"would break .* Use subtree_crossover"):
        gf.solve(algorithm(gf.typed(Expr, miss)))


# Depth


@dataclasses.dataclass(frozen=True)
class Link:
    rest: "Link | None"


def length_of(chain):
    length = 0
    while chain:
        chain, length = chain.rest, length + 1
    return length


def test_a_tree_may_be_deeper_than_python_can_recurse(tmp_path):
    depth, chain = sys.getrecursionlimit() + 100, None
    for _ in range(depth):
        chain = Link(chain)
    kind = Annotated[Link, gf.Size(depth + 9)]
    problem = gf.typed(kind, length_of, maximize=True, repair=lambda it: it, where=bool)
    files = {"log": tmp_path / "calls.csv", "checkpoint": tmp_path / "run.json"}
    final = gf.solve(problem, budget=6, guesses=[chain], **files)
    assert length_of(problem.decode(final.best)) >= depth
    assert "Link(Link(" in repr(final) + final._repr_html_()
    assert pickle.loads(pickle.dumps(final)) == final
    with files["log"].open() as file:
        again = gf.observe(gf.recommended(problem), gf.Seeded(1), list(csv.DictReader(file)))
    assert again.best.genes == final.best.genes
    with pytest.raises(ZeroDivisionError):
        gf.solve(gf.typed(kind, lambda it: 1 / 0), guesses=[chain])


# Tables


def test_a_tree_is_one_readable_column():
    problem = gf.typed(Network, lambda it: 1)
    final = gf.solve(problem, guesses=[NETWORK], budget=1)
    assert gf.rows(problem, final.top(1)) == [
        {
            "rate": 0.01,
            "layers": """[Layer(width=64, activation="it's"), Layer(width=8, activation=None)]""",
            "schedule": "Add(X(), Const(1.5))",
            "order": "(2, 0, 1)",
            "score": 1.0,
        }
    ]
    brood = gf.ask(gf.recommended(problem), gf.Seeded(1), guesses=[NETWORK])
    for page in (it._repr_html_() for it in (final, final.top(1), brood)):
        assert "<th>schedule</th>" in page
        assert "activation=None)]</td><td>Add(X(), Const(1.5))</td>" in page


class Mark(Enum):
    COMMA = ","
    EMPTY = ""


class Odd(NamedTuple):
    word: Literal["a,b", "(", "NA", "1", 1, True, "'\"\\", "\n"] | None
    marks: Annotated[list[Mark | Literal["]", "None"] | None], gf.Length(0, 3)]


@pytest.mark.parametrize(
    "kind", [Expr, Network, Folder, Odd, Annotated[list[Odd], gf.Length(0, 2)]]
)
@pytest.mark.parametrize("is_a_frame", [False, True])
def test_the_log_reads_back(kind, is_a_frame, tmp_path):
    problem, path = gf.typed(kind, lambda it: scatter(it)), tmp_path / "calls.csv"
    final = gf.solve(problem, budget=60, log=path)
    with path.open(newline="", encoding="utf-8-sig") as file:
        log = list(csv.DictReader(file))
    if is_a_frame:
        log = pd.read_csv(path, dtype=str)
    again = gf.observe(gf.recommended(problem), gf.Seeded(1), log)
    assert len(again.top(100)) == 60
    assert sorted(map(repr, gf.rows(problem, again.top(100)))) == sorted(
        map(repr, gf.rows(problem, final.top(100)))
    )
