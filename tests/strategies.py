"""What the laws are tried on."""

import zlib

from hypothesis import strategies as st

import genfold as gf

PAPER = "a + 2b + 3c + 4d = 30"
PAPER_ROWS = [
    (12, 5, 23, 8),
    (2, 21, 18, 3),
    (10, 4, 13, 14),
    (20, 1, 10, 6),
    (1, 4, 13, 19),
    (20, 5, 17, 1),
]
ONE_OF_EACH = [
    gf.Integers([0, -5, 7, 0], [30, 5, 7, 10**18]),
    gf.Integers(0, 1, length=12),
    gf.Reals(-5, 5, length=3),
    gf.Symbols(["a", "bb", "", "é"], length=5),
    gf.Permutations(7),
]

lengths = st.integers(1, 7)
sizes = st.integers(1, 9)
rates = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
sources = st.builds(gf.Seeded, st.integers(0, 2**70), st.integers(0, 40_000))
int64s = (
    st.integers(-30, 30) | st.sampled_from([-(2**63), 2**63 - 1]) | st.integers(-(2**63), 2**63 - 1)
)
any_scores = st.integers(-3, 9).map(float) | st.floats()


def bounded(kind, ends, *, one_range=False):
    pairs = st.tuples(ends, ends).map(sorted)
    uniform = st.builds(lambda pair, length: kind(*pair, length), pairs, lengths)
    mixed = st.lists(pairs, min_size=1, max_size=7).map(lambda p: kind(*zip(*p, strict=True)))
    return uniform if one_range else uniform | mixed


real_ends = st.floats(-9, 9) | st.floats(-1e300, 1e300)
integers = (
    st.just(gf.Integers(0, 30, 4)) | st.just(gf.Integers(0, 1, 9)) | bounded(gf.Integers, int64s)
)
reals = bounded(gf.Reals, real_ends)
symbols = st.builds(
    gf.Symbols, st.lists(st.text("abé", max_size=3), min_size=1, max_size=5, unique=True), lengths
)
permutations = st.builds(gf.Permutations, lengths)
numbers = integers | reals
gene_wise = numbers | symbols
spaces = gene_wise | permutations
one_range = (
    bounded(gf.Integers, int64s, one_range=True)
    | bounded(gf.Reals, real_ends, one_range=True)
    | symbols
    | permutations
)


def scatter(genes):
    """An objective for any space: rugged, with ties and negative scores."""
    return zlib.crc32(repr(genes).encode()) % 23 - 5


def rows(population):
    return [chromosome.genes for chromosome in population]


def holds(space, genes):
    """Membership in plain Python, so that no law leans on the space's own check."""
    match space:
        case gf.Permutations():
            return sorted(genes) == list(range(space.length)) and {type(g) for g in genes} == {int}
        case gf.Symbols():
            return len(genes) == space.length and all(
                type(g) is str and g in space.symbols for g in genes
            )
    kind = int if isinstance(space, gf.Integers) else float
    ranges = zip(space.low, genes, space.high, strict=True)
    return all(type(gene) is kind and low <= gene <= high for low, gene, high in ranges)


@st.composite
def populations(draw, space, size=sizes):
    """Random members, or members with genes on the very bounds, and often with twins."""
    members = rows(space.sample(draw(size), draw(sources))[0])
    if isinstance(space, gf.Integers | gf.Reals):
        pool = [*members, space.low, space.high]
    else:
        pool = members
    if draw(st.booleans()):
        members = [draw(st.sampled_from(pool)) for _ in members]
    return space.admit(gf.Population.of(members))


@st.composite
def scoreds(draw, space, maximize=None, size=sizes):
    population = draw(populations(space, size))
    score_of = {genes: draw(any_scores) for genes in dict.fromkeys(rows(population))}
    maximize = draw(st.booleans()) if maximize is None else maximize
    return gf.Scored(population, [score_of[genes] for genes in rows(population)], maximize)


@st.composite
def algorithms(draw):
    """Either recipe, on any space that it serves."""
    problem = gf.Problem(draw(spaces), scatter, maximize=draw(st.booleans()))
    if isinstance(problem.space, gf.Permutations) or draw(st.booleans()):
        return gf.recommended(problem, draw(st.none() | sizes), noisy=draw(st.booleans()))
    return gf.hermawanto(problem, draw(sizes), draw(rates), draw(rates))


def after(algorithm, source, generations):
    return gf.run(algorithm, gf.start(algorithm, source), until=gf.Generations(generations))


def assert_follows(counts, shares):
    """Pearson's test, with a limit that chance passes less than once in 10,000 times."""
    total = sum(counts)
    assert all(count == 0 for count, share in zip(counts, shares, strict=True) if share == 0)
    cells = [(count, total * share) for count, share in zip(counts, shares, strict=True) if share]
    statistic = sum((count - expected) ** 2 / expected for count, expected in cells)
    assert statistic < len(cells) + 6 * len(cells) ** 0.5 + 7
