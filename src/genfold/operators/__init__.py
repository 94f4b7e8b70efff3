"""Operators: small pure functions. Bind their settings with `functools.partial`."""

from typing import TYPE_CHECKING

from genfold.lazy import on_first_use

if TYPE_CHECKING:
    from genfold.operators.arithmetic import (
        blend_crossover,
        differential_crossover,
        trend_crossover,
        trio_crossover,
    )
    from genfold.operators.combining import in_turn, together, unchanged
    from genfold.operators.crossover import (
        one_point_crossover,
        two_point_crossover,
        uniform_crossover,
    )
    from genfold.operators.deb import polynomial_mutation, simulated_binary_crossover
    from genfold.operators.lifting import each, each_couple
    from genfold.operators.mutation import (
        bit_flip_mutation,
        gene_reset_mutation,
        immigrant_mutation,
        point_mutation,
    )
    from genfold.operators.ordering import (
        borrowing_crossover,
        order_crossover,
        partially_mapped_crossover,
    )
    from genfold.operators.paper import (
        cumulative,
        fitness,
        generational_survival,
        one_cut,
        one_cut_crossover,
        probabilities,
        random_reset_mutation,
        roulette_selection,
        slots_hit,
    )
    from genfold.operators.rearranging import insertion_mutation, inversion_mutation, swap_mutation
    from genfold.operators.selection import (
        everyone_selection,
        rank_selection,
        stochastic_universal_selection,
        tournament_selection,
        truncation_selection,
    )
    from genfold.operators.stepping import (
        creep_mutation,
        gaussian_mutation,
        real_step_mutation,
        transfer_mutation,
    )
    from genfold.operators.subsets import exchange_mutation, subset_crossover
    from genfold.operators.subtrees import subtree_crossover, subtree_mutation
    from genfold.operators.survival import (
        best_survival,
        elitist_survival,
        pairwise_survival,
    )
else:
    __getattr__, __dir__ = on_first_use(
        globals(),
        {
            "arithmetic": ("blend_crossover differential_crossover trend_crossover trio_crossover"),
            "combining": "in_turn together unchanged",
            "crossover": "one_point_crossover two_point_crossover uniform_crossover",
            "deb": "polynomial_mutation simulated_binary_crossover",
            "lifting": "each each_couple",
            "mutation": "bit_flip_mutation gene_reset_mutation immigrant_mutation point_mutation",
            "ordering": "borrowing_crossover order_crossover partially_mapped_crossover",
            "paper": (
                "cumulative fitness generational_survival one_cut one_cut_crossover "
                "probabilities random_reset_mutation roulette_selection slots_hit"
            ),
            "rearranging": "insertion_mutation inversion_mutation swap_mutation",
            "selection": (
                "everyone_selection rank_selection stochastic_universal_selection "
                "tournament_selection truncation_selection"
            ),
            "stepping": "creep_mutation gaussian_mutation real_step_mutation transfer_mutation",
            "subsets": "exchange_mutation subset_crossover",
            "subtrees": "subtree_crossover subtree_mutation",
            "survival": "best_survival elitist_survival pairwise_survival",
        },
    )

__all__ = [
    "best_survival",
    "bit_flip_mutation",
    "blend_crossover",
    "borrowing_crossover",
    "creep_mutation",
    "cumulative",
    "differential_crossover",
    "each",
    "each_couple",
    "elitist_survival",
    "everyone_selection",
    "exchange_mutation",
    "fitness",
    "gaussian_mutation",
    "gene_reset_mutation",
    "generational_survival",
    "immigrant_mutation",
    "in_turn",
    "insertion_mutation",
    "inversion_mutation",
    "one_cut",
    "one_cut_crossover",
    "one_point_crossover",
    "order_crossover",
    "pairwise_survival",
    "partially_mapped_crossover",
    "point_mutation",
    "polynomial_mutation",
    "probabilities",
    "random_reset_mutation",
    "rank_selection",
    "real_step_mutation",
    "roulette_selection",
    "simulated_binary_crossover",
    "slots_hit",
    "stochastic_universal_selection",
    "subset_crossover",
    "subtree_crossover",
    "subtree_mutation",
    "swap_mutation",
    "together",
    "tournament_selection",
    "transfer_mutation",
    "trend_crossover",
    "trio_crossover",
    "truncation_selection",
    "two_point_crossover",
    "unchanged",
    "uniform_crossover",
]
