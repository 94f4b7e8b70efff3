"""Each crossover, mutation and survival on an example worked by hand."""

import math
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from tests.operators.catalogue import bound, named
from tests.strategies import populations, rows, sources

DIGITS, TOP = gf.Integers(0, 9, 2), 2**63 - 1
WORDS = ["abcd", "wxyz", "left"]


def from_one(*orders):
    return [tuple(int(digit) - 1 for digit in order) for order in orders]


TOURS = from_one("123456789", "452187693")


@pytest.mark.parametrize(
    ("operator", "before", "draws", "expected"),
    [
        (partial(op.one_cut_crossover, rate=0.5), WORDS, [0.5, 0.1, 0.9], WORDS),
        (
            partial(op.one_cut_crossover, rate=0.5),
            WORDS,
            [0.1, 0.5, 0.1, 1, 3],
            ["aeft", "wxyz", "lefd"],
        ),
        (partial(op.one_cut_crossover, rate=1), ["a", "b"], [0.1, 0.1], ["a", "b"]),
        (op.one_point_crossover, WORDS, [0.1, 1], ["axyz", "wbcd", "left"]),
        (op.one_point_crossover, WORDS, [0.9], WORDS),
        (op.two_point_crossover, WORDS, [0.1, 0, 2], ["axyd", "wbcz", "left"]),
        (op.two_point_crossover, ["abc", "xyz"], [0.1, 1, 1], ["ayc", "xbz"]),
        (op.two_point_crossover, ["ab", "yz"], [0.1, 1], ["az", "yb"]),
        (op.uniform_crossover, WORDS, [0.1, 0.2, 0.5, 0.7, 0.4], ["wbcz", "axyd", "left"]),
        # Both keep the stretch between the cuts after the third and the seventh element.
        (op.order_crossover, TOURS, [0.1, 3, 4], from_one("218456793", "345187692")),
        (op.partially_mapped_crossover, TOURS, [0.1, 3, 4], from_one("182456793", "423187659")),
        # 5 is taken, and so are its stand-ins 4, 3 and 2, which leaves 1.
        (
            op.partially_mapped_crossover,
            from_one("12345", "51234"),
            [0.1, 1, 4],
            from_one("12345", "51234"),
        ),
        # The first borrows "4 next to 1" by a reversal; the second "1 comes first" by a swap.
        (
            op.borrowing_crossover,
            from_one("12345", "31425"),
            [1, 1, 0, 2, 1, 0, 1, 1],
            from_one("14325", "13425"),
        ),
        # The first borrows that by an insertion; the second has "1 next to 3" already.
        (
            op.borrowing_crossover,
            from_one("13245", "31425"),
            [1, 1, 1, 0, 1, 0, 1, 3],
            from_one("14325", "24135"),
        ),
        (
            partial(op.blend_crossover, space=gf.Reals(0, 7, 2)),
            [(2.0, 2.0), (6.0, 6.0)],
            [0.1, 0.375, 0],
            [(3, 0), (5, 7)],
        ),
        (
            partial(op.differential_crossover, space=gf.Reals(0, 9, 2), scale=0.5),
            [(2.0, 2.0), (6.0, 8.0)],
            [1, 1, 1, 1, 0.1, 0.9, 0.1, 0.1],
            [(4, 2), (8, 9)],
        ),
        (
            partial(op.differential_crossover, space=DIGITS),
            [(2, 2), (6, 3)],
            [1, 0, 1, 1, 0, 0, 0, 0],
            [(5, 3), (3, 2)],
        ),
        (partial(op.trio_crossover, space=DIGITS), [(1, 8), (4, 5), (2, 1)], [0.1, 0, 0], [(3, 9)]),
        (
            partial(op.trio_crossover, space=DIGITS),
            [(1, 8), (4, 5), (2, 1)],
            [0.5, 0.1, 0.5],
            [(3, 6)],
        ),
        (
            partial(op.trio_crossover, space=gf.Integers(0, TOP, 1)),
            [(TOP - 1,), (9,), (0,)],
            [0.1, 0],
            [(TOP,)],
        ),
        (partial(op.trio_crossover, space=DIGITS), [(1, 8), (4, 5)], [0.1, 0, 0], [(4, 5)]),
        (partial(op.trio_crossover, space=DIGITS), [(1, 8), (4, 5)], [0.5, 0.5, 0.5], [(2, 6)]),
        (
            partial(op.differential_crossover, space=gf.Integers(-(2**63), TOP, 1), scale=1),
            [(-(2**62),), (2**62,)],
            [1, 0, 1, 1, 0, 0],
            [(0,), (0,)],
        ),
        # Leaders (1, 1), mean (3, 2), difference (4, 2): a follower from (5, 3), and a variant.
        (
            partial(op.trend_crossover, space=gf.Reals(-9, 9, 2)),
            [(1.0, 1.0), (5.0, 3.0)],
            [1, 1, 1, 1, 1, 0, 0.9, 0.9, 0.9, 0.2, 0, 0, 0.1, 0.5],
            [pytest.approx((2.6, 1.8)), pytest.approx((4.6, 1))],
        ),
        (
            partial(op.random_reset_mutation, space=DIGITS, rate=0.5),
            [(1, 2), (3, 4)],
            [3, 3, 7, 8],
            [(1, 2), (8, 4)],
        ),
        (
            partial(op.gene_reset_mutation, space=DIGITS, rate=0.5),
            [(1, 2), (3, 4)],
            [0.5, 0.1, 0.1, 0.7, 8, 9],
            [(1, 8), (9, 4)],
        ),
        (
            partial(op.point_mutation, space=gf.Symbols(["a", "long"], 2), rate=0.5),
            ["aa", "aa"],
            [0.5, 0.1, 1, 1],
            ["aa", ("a", "long")],
        ),
        # The scales are 1, 2, 4, 8 and 9. 0.9² picks the last, and the step is 1 + int(0.5 * 9).
        (
            partial(op.creep_mutation, space=DIGITS),
            [(1, 2), (3, 4)],
            [0, 0, 1, 0, 0.9, 0, 0.5, 0.5, 0.1, 0.5],
            [(1, 7), (2, 4)],
        ),
        (
            partial(op.real_step_mutation, space=gf.Reals(2, 10, 1), scale=0.5, halvings=3),
            [(4.0,)],
            [0, 0, 0.75, -1],
            [(5,)],
        ),
        (
            partial(op.immigrant_mutation, space=DIGITS, rate=0.5),
            [(1, 2), (3, 4)],
            [0.5, 0.1, 7, 8],
            [(1, 2), (7, 8)],
        ),
        (op.swap_mutation, ["abacad"], [0, 0, 0.5], ["cbaaad"]),
        (op.swap_mutation, ["aba"], [0, 2, 0], ["aab"]),
        (op.inversion_mutation, ["abcde"], [0, 1, 2], ["adcbe"]),
        (op.insertion_mutation, ["abcde"], [0, 1, 2], ["acdbe"]),
        (op.insertion_mutation, ["abcde"], [0, 3, 2], ["dabce"]),
        (
            op.in_turn(op.inversion_mutation, op.insertion_mutation),
            ["abc"],
            [0, 0, 2, 0, 0, 1],
            ["bca"],
        ),
    ],
)
def test_an_example_worked_by_hand(operator, before, draws, expected):
    after, source = operator(gf.Population.of(before), gf.Scripted(draws))
    assert rows(after) == [tuple(row) if isinstance(row, str) else row for row in expected]
    assert source.position == len(draws)


@pytest.mark.parametrize(
    ("rate", "total", "count"),
    [(0.1, 24, 2), (0.1, 25, 3), (0.1, 4, 0), (0.5, 1, 1), (0.29, 50, 15), (1, 7, 7)],
)
def test_the_count_of_mutations_rounds_halves_up(rate, total, count):
    space = gf.Integers(0, 9, total)
    _, source = op.random_reset_mutation(
        gf.Population.of([[0] * total]), gf.Seeded(1), space=space, rate=rate
    )
    assert source.position == 2 * count


@given(st.data(), st.integers(1, 40), sources)
def test_creep_moves_a_gene_by_one_to_its_reach(data, reach, source):
    before = data.draw(populations(gf.Integers(-50, 50, 3)))
    after, _ = op.creep_mutation(before, source, space=gf.Integers(-(2**63), TOP, 3), reach=reach)
    assert all(1 <= distance <= reach for distance in abs(after.array - before.array).sum(axis=1))


@given(st.data(), sources)
def test_a_transfer_changes_two_genes_and_keeps_their_total(data, source):
    before = data.draw(populations(gf.Integers(-50, 50, 3)))
    after, _ = op.transfer_mutation(before, source, space=gf.Integers(-(2**63), TOP, 3))
    assert [sum(genes) for genes in rows(after)] == [sum(genes) for genes in rows(before)]
    assert ((after.array != before.array).sum(axis=1) == 2).all()


@given(st.data(), st.integers(1, 12), sources)
def test_partially_mapped_crossover_agrees_with_following_the_mapping(data, length, source):
    parents = data.draw(populations(gf.Permutations(length), size=2))
    children, taped = op.partially_mapped_crossover(parents, gf.Recording(source), rate=1)
    _, first, distance = taped.draws
    kept = range(*sorted((first, (first + distance) % (length + 1))))
    own, other = rows(parents)
    stand_in = {own[place]: other[place] for place in kept}

    def resolved(gene):
        return resolved(stand_in[gene]) if gene in stand_in else gene

    assert children[0].genes == tuple(
        own[p] if p in kept else resolved(other[p]) for p in range(length)
    )


def scored(word, scores, maximize):
    return gf.Scored(
        gf.Population.of(list(word)), [-s if maximize else s for s in scores], maximize
    )


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    ("survive", "children", "scores", "expected"),
    [
        (op.generational_survival, "xyz", [9, 7, 8], "xyz"),
        (op.elitist_survival, "xyz", [9, 7, 8], "byz"),
        (partial(op.elitist_survival, elite=0), "xyz", [9, 7, 8], "yzx"),
        (partial(op.elitist_survival, elite=3), "xyz", [0, 0, 0], "bac"),
        (op.elitist_survival, "x", [9], "bax"),
        (op.best_survival, "xb", [3, 1], "bbx"),
        (partial(op.best_survival, distinct=True), "xb", [3, 1], "bxa"),
        (op.pairwise_survival, "xyz", [3, 2, 9], "xbz"),
        (op.pairwise_survival, "xy", [math.nan, 0], "ayc"),
        (op.pairwise_survival, "wxyz", [4, 4, 4, 0], "aby"),
    ],
)
def test_survival_worked_by_hand(survive, children, scores, expected, maximize):
    survivors = survive(
        scored("abc", [3, 1, math.nan], maximize), scored(children, scores, maximize)
    )
    assert rows(survivors.population) == [(letter,) for letter in expected]


@pytest.mark.parametrize(
    ("operator", "space", "settings", "message"),
    [
        (op.creep_mutation, DIGITS, {"reach": 0}, "reach .* 0"),
        (op.creep_mutation, gf.Reals(0, 9, 2), {}, "needs a space of Integers"),
        (op.real_step_mutation, DIGITS, {}, "needs a space of Reals"),
        (op.real_step_mutation, gf.Reals(0, 9, 2), {"scale": 2}, "scale .* 2"),
        (op.real_step_mutation, gf.Reals(0, 9, 2), {"halvings": -1}, "halvings .* -1"),
        (op.differential_crossover, DIGITS, {"scale": -1}, "scale .* -1"),
        (op.blend_crossover, gf.Reals(0, 9, 2), {"alpha": -1}, "alpha .* -1"),
        (op.trend_crossover, gf.Reals(0, 9, 2), {"count": 0}, "count .* 0"),
    ],
)
def test_a_bad_setting_is_named(operator, space, settings, message):
    with pytest.raises(gf.BadValueError, match=message):
        operator(*space.sample(2, gf.Seeded(1)), space=space, **settings)


@pytest.mark.parametrize(("reach", "longest"), [(1, 1), (3, 3), (7, 7), (None, 30)])
def test_creep_takes_every_step_up_to_its_reach(reach, longest):
    zeros = gf.Population.of([[0]] * 9000)
    after, _ = op.creep_mutation(zeros, gf.Seeded(1), space=gf.Integers(0, 30, 1), reach=reach)
    assert set(after.array.flat) == set(range(longest + 1))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_difference_too_large_for_64_bits_keeps_its_direction(sign):
    far, space = sign * 6 * 10**18, gf.Integers(-(2**63), TOP, 1)
    parents = gf.Population.of([[-far], [far], [0]])
    (child,), _ = op.trio_crossover(parents, gf.Scripted([0.9, 0]), space=space)
    assert abs(child.genes[0]) < abs(far) / 4
    children, _ = op.differential_crossover(
        parents, gf.Scripted([1, 1, 1, 2, 2, 2, 0, 0, 0]), space=space
    )
    assert children[2].genes[0] * sign > 0


def test_an_elite_larger_than_the_population_is_refused():
    with pytest.raises(gf.BadValueError, match="elite 2 is more than the size, 1"):
        op.elitist_survival(scored("a", [1], False), scored("b", [1], False), elite=2)


def test_the_trend_is_led_by_the_best_fifth():
    parents = gf.Population.of(
        [[0.0], [2.0], *[[6.0]] * 8]
    )  # the leaders' mean is 1, and all's is 5
    draws = gf.Scripted([2, 1, 0, 0.9, 0, 0.1])
    (child,), _ = op.trend_crossover(parents, draws, space=gf.Reals(-9, 9, 1), count=1)
    assert child.genes == pytest.approx((0.6 * (1 + 2 * (1 - 5)),))


@pytest.mark.parametrize("name", named("cross", "mutate", kind="reals"))
def test_an_operator_for_reals_takes_whole_numbers_as_floats(name):
    operator = bound(name, gf.Reals(0, 9, 2), 1.0)
    whole, real = gf.Population.of([(1, 2), (4, 8)]), gf.Population.of([(1.0, 2.0), (4.0, 8.0)])
    assert operator(whole, gf.Seeded(1)) == operator(real, gf.Seeded(1))


@pytest.mark.parametrize(
    ("low", "high", "reach", "gene", "draws", "expected"),
    [
        (10**6, 2 * 10**6, None, 10**6, [0.999, 0.5, 0], 1_500_001),
        (0, 10**6, 1000, 0, [0.999, 0.5, 0], 501),
        (0, 32, None, 0, [0.8, 0.999, 0], 8),
        (-(2**63), 0, None, -(2**63), [0, 0, 0.5], -(2**63)),
    ],
)
def test_creep_scales_with_the_range_and_stops_at_its_end(low, high, reach, gene, draws, expected):
    space, source = gf.Integers(low, high, 1), gf.Scripted([0, 0, *draws])
    after, _ = op.creep_mutation(gf.Population.of([[gene]]), source, space=space, reach=reach)
    assert rows(after) == [(expected,)]


def test_subsets_share_what_they_have_in_common_and_deal_the_rest():
    draws = [0.0, 0.9, 0.5, 0.5, 0.1, 0.8, 0.2]  # the couple mates; a key each for 1 3 3 5 7 9
    children, _ = op.subset_crossover(gf.Population.of([(1, 3, 5), (3, 7, 9)]), gf.Scripted(draws))
    assert children == gf.Population.of([(3, 5, 9), (1, 3, 7)])


def test_an_exchange_counts_among_the_outsiders():
    draws = [0.0, 0, 2]  # the first member leaves, for the third of 0 2 4 6
    children, _ = op.exchange_mutation(
        gf.Population.of([(1, 3, 5)]), gf.Scripted(draws), space=gf.Subsets(7, 3)
    )
    assert children == gf.Population.of([(3, 4, 5)])


def test_debs_operators_follow_his_formulas():
    space, parents = gf.Reals(0, 10, 1), gf.Population.of([[2.0], [6.0]])
    crossed, _ = op.simulated_binary_crossover(
        parents, gf.Scripted([0, 0.125, 0, 0]), space=space, eta=1
    )
    assert crossed.array.ravel() == pytest.approx([3, 5])  # beta is the root of 2 * 0.125
    mutated, _ = op.polynomial_mutation(
        parents, gf.Scripted([0, 0.9, 0.875]), space=space, rate=0.5, eta=1
    )
    assert mutated.array.ravel() == pytest.approx([7, 6])  # 1 - the root of 2 * 0.125, of the range


def test_one_cut_leaves_each_parent_a_gene_at_least():
    parents = gf.Population.of([[0] * 4, [1] * 4] * 50)
    children, _ = op.one_cut_crossover(parents, gf.Seeded(1), rate=1.0)
    assert set(map(sum, rows(children))) == {1, 2, 3}
