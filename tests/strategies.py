"""What the laws are tried on."""

import math
import zlib
from enum import Enum
from functools import partial
from typing import Annotated, Literal, NamedTuple

import attrs
from hypothesis import strategies as st

import genfold as gf
from genfold import testing
from tests.typed_records.tree_types import TREES

PAPER = "a + 2b + 3c + 4d = 30"
PAPER_ROWS = [
    (12, 5, 23, 8),
    (2, 21, 18, 3),
    (10, 4, 13, 14),
    (20, 1, 10, 6),
    (1, 4, 13, 19),
    (20, 5, 17, 1),
]


class Colour(Enum):
    RED = "r"
    GREEN = "g"


class Settings(NamedTuple):
    rate: Annotated[float, gf.Between(1e-5, 1, log=True)]
    depth: Annotated[int, gf.Between(1, 12)]
    shell: Annotated[float, gf.Between(0.1, 0.9, step=0.1)]
    kernel: Literal["rbf", "poly", None]
    colour: Colour
    shrink: bool


class Few(NamedTuple):
    trees: Annotated[int, gf.Between(1, 9, log=True)]
    fixed: Annotated[float, gf.Between(2, 2)]
    shrink: bool


class Nested(NamedTuple):
    order: Annotated[tuple[int, ...], gf.Permutations(4)]
    blend: Annotated[tuple[float, ...], gf.Shares(3)] | None
    model: Few | Literal["none"]


TYPED = [gf.typed(Settings), gf.typed(Few), gf.typed(Nested)]
TREE_SPACES = [problem.space for problem in TREES]
ONE_OF_EACH = [
    gf.Integers([0, -5, 7, 0], [30, 5, 7, 10**18]),
    gf.Integers(0, 1, length=12),
    gf.Reals(-5, 5, length=3),
    gf.Symbols(["a", "bb", "", "é"], length=5),
    gf.Permutations(7),
    gf.Subsets(30, 4),
    TYPED[0].space,
    gf.Shares(4, high=0.7),
    TYPED[2].space,
    TREE_SPACES[1],
]

lengths = st.integers(1, 7)
sizes = st.integers(1, 9)
rates = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
sources, populations, scoreds = testing.sources(), testing.populations, testing.scored
int64s = (
    st.integers(-30, 30) | st.sampled_from([-(2**63), 2**63 - 1]) | st.integers(-(2**63), 2**63 - 1)
)
any_scores = st.integers(-3, 9).map(float) | st.floats()


def bounded(kind, ends, *, one_range=False):
    pairs = st.tuples(ends, ends).map(sorted)
    uniform = st.builds(lambda pair, length: kind(*pair, length), pairs, lengths)
    mixed = st.lists(pairs, min_size=1, max_size=7).map(
        lambda ranges: kind(*zip(*ranges, strict=True), len(ranges))
    )
    return uniform if one_range else uniform | mixed


real_ends = st.floats(-9, 9) | st.floats(-1e300, 1e300)
integers = (
    st.just(gf.Integers(0, 30, 4)) | st.just(gf.Integers(0, 1, 9)) | bounded(gf.Integers, int64s)
)
bits = st.builds(gf.Integers, st.just(0), st.just(1), lengths)
reals = bounded(gf.Reals, real_ends)
symbols = st.builds(
    gf.Symbols, st.lists(st.text("abé", max_size=3), min_size=1, max_size=5, unique=True), lengths
)
permutations = st.builds(gf.Permutations, lengths)
numbers = integers | reals
subsets = st.builds(
    lambda k, spare: gf.Subsets(k + spare, k), lengths, st.sampled_from([0, 1, 9, 10**12])
)
shares = st.builds(gf.Shares, lengths) | st.sampled_from(
    [
        gf.Shares(4, 0.1, 0.3),
        gf.Shares(3, [0.2, 0, 0], [0.2, 0.7, 1]),
        gf.Shares(5, high=0.2),
        gf.Shares(["a", "b", "c"], 0.025, [1, 0.7, 0.5], step=0.01),
        gf.Shares(2, step=1 / 3),
    ]
)
gene_wise = numbers | symbols | st.sampled_from([problem.space for problem in TYPED[:2]])
trees = st.sampled_from(TREE_SPACES)
spaces = gene_wise | permutations | subsets | shares | st.just(TYPED[2].space) | trees
one_range = (
    bounded(gf.Integers, int64s, one_range=True)
    | bounded(gf.Reals, real_ends, one_range=True)
    | symbols
    | permutations
)


def scatter(genes):
    """An objective for any space: rugged, with ties and negative scores."""
    return zlib.crc32(repr(genes).encode()) % 23 - 5


def rich(genes, *, goals, rules):
    """Such an objective with several goals, or rules, or both."""
    scores = [scatter(genes), *(scatter((genes, goal)) for goal in range(1, goals))]
    return gf.Outcome(*scores, violations=[scatter((rule, genes)) - 9 for rule in range(rules)])


class Counted:
    """An objective that notes its calls, and raises at one of them."""

    def __init__(self, objective=scatter, fails_at=None, error=KeyboardInterrupt):
        self.objective, self.fails_at, self.error, self.calls = objective, fails_at, error, []

    def __call__(self, genes):
        if len(self.calls) == self.fails_at:
            self.fails_at = None
            raise self.error
        self.calls.append(genes)
        return self.objective(genes)


def rows(population):
    return [chromosome.genes for chromosome in population]


def holds(space, genes):
    """Membership in plain Python, so that no law leans on the space's own check."""
    match space:
        case gf.Permutations():
            return sorted(genes) == list(range(space.length)) and {type(g) for g in genes} == {int}
        case gf.Subsets():
            is_whole = {type(g) for g in genes} == {int} and 0 <= genes[0] <= genes[-1] < space.n
            return is_whole and list(genes) == sorted(set(genes)) and len(genes) == space.k
        case _ if space == TYPED[0].space:
            rate, depth, shell, kernel, *flags = genes
            is_listed = depth in range(1, 13) and shell in [tenths / 10 for tenths in range(1, 10)]
            return 1e-5 <= rate <= 1 and is_listed and kernel in (0, 1, 2) and {*flags} <= {0, 1}
        case _ if space == TYPED[1].space:
            return genes[0] in range(1, 10) and genes[1] == 2 and genes[2] in (0, 1)
        case _ if space == TYPED[2].space:
            is_order = sorted(genes[:4]) == [0, 1, 2, 3] and {genes[4], genes[8]} <= {0, 1}
            return is_order and holds(gf.Shares(3), genes[5:8]) and holds(TYPED[1].space, genes[9:])
        case _ if space in TREE_SPACES:
            problem, is_its_own = list(TREES.items())[TREE_SPACES.index(space)]
            value = problem.decode(genes)
            return is_its_own(value) and problem.encode(value).genes == genes
        case gf.Shares() if abs(sum(genes) - 1) > 1e-11:
            return False
        case gf.Shares(step=float(step)) if any(
            abs(math.remainder(g, step)) > 1e-12 for g in genes
        ):
            return False
        case gf.Symbols():
            return len(genes) == space.length and all(
                type(g) is str and g in space.symbols for g in genes
            )
    kind = int if isinstance(space, gf.Integers) else float
    ranges = zip(space.low, genes, space.high, strict=True)
    return all(type(gene) is kind and low <= gene <= high for low, gene, high in ranges)


def is_gene_wise(space):
    return not (isinstance(space, gf.Permutations | gf.Subsets) or space in TREE_SPACES)


@st.composite
def problems(draw, plain=False):
    space, maximize = draw(spaces), draw(st.booleans())
    goals, rules = (
        (1, 0) if plain else draw(st.sampled_from([(1, 0), (1, 0), (1, 2), (2, 0), (3, 1)]))
    )
    objective = scatter if (goals, rules) == (1, 0) else partial(rich, goals=goals, rules=rules)
    if goals == 1:
        return gf.Problem(space, objective, maximize)
    return gf.Problem(space, objective, goals=("max" if maximize else "min", "min", "max")[:goals])


@st.composite
def algorithms(draw, plain=False):
    """Either recipe, with any settings, on any problem that it serves."""
    problem = draw(problems(plain))
    if not is_gene_wise(problem.space) or draw(st.booleans()):
        limits = {"budget": st.integers(9, 60), "batch": sizes, "size": sizes}
        settings = draw(st.fixed_dictionaries({"noisy": st.booleans()}, optional=limits))
        return gf.recommended(problem, **settings)
    return gf.hermawanto(problem, draw(sizes), draw(rates), draw(rates))


def with_objective(algorithm, objective):
    return attrs.evolve(algorithm, problem=attrs.evolve(algorithm.problem, objective=objective))


def after(algorithm, source, generations):
    return gf.run(algorithm, gf.start(algorithm, source), until=gf.Generations(generations))


def assert_follows(counts, shares):
    """Pearson's test, with a limit that chance passes less than once in 10,000 times."""
    total = sum(counts)
    assert all(count == 0 for count, share in zip(counts, shares, strict=True) if share == 0)
    cells = [(count, total * share) for count, share in zip(counts, shares, strict=True) if share]
    statistic = sum((count - expected) ** 2 / expected for count, expected in cells)
    assert statistic < len(cells) + 6 * len(cells) ** 0.5 + 7
