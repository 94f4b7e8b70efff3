"""Every operator, with its role and the spaces that it serves. The shared laws run over this."""

import inspect
from functools import partial
from typing import NamedTuple

import genfold as gf
from genfold import operators as op
from tests import strategies

KINDS = {
    "spaces": lambda space: True,
    "gene_wise": strategies.is_gene_wise,
    "trees": lambda space: space in strategies.TREE_SPACES,
    "subsets": lambda space: isinstance(space, gf.Subsets),
    "one_range": lambda space: (
        isinstance(space, gf.Integers | gf.Reals | gf.Symbols | gf.Permutations | gf.Shares)
        and len({*zip(getattr(space, "low", [0]), getattr(space, "high", [0]), strict=True)}) == 1
    ),
    "numbers": lambda space: isinstance(space, gf.Integers | gf.Reals),
    "integers": lambda space: isinstance(space, gf.Integers),
    "bits": lambda space: space == gf.Integers(0, 1, space.length),
    "reals": lambda space: isinstance(space, gf.Reals),
    "permutations": lambda space: isinstance(space, gf.Permutations),
}


class Entry(NamedTuple):
    role: str
    kind: str
    parents_per_child: int = 1

    def serves(self, space):
        return KINDS[self.kind](space)

    @property
    def spaces(self):
        return getattr(strategies, self.kind)

    @property
    def example(self):
        has_its_own = self.kind in ("bits", "reals", "permutations", "subsets", "trees")
        return self.kind if has_its_own else "integers"


def entries(role, kind, names, **traits):
    return dict.fromkeys(names.split(), Entry(role, kind, **traits))


OPERATORS = {
    **entries(
        "select", "spaces", "roulette_selection stochastic_universal_selection rank_selection"
    ),
    **entries("select", "spaces", "tournament_selection truncation_selection everyone_selection"),
    **entries("cross", "gene_wise", "one_cut_crossover one_point_crossover two_point_crossover"),
    **entries("cross", "gene_wise", "uniform_crossover"),
    **entries("cross", "numbers", "differential_crossover"),
    **entries("cross", "integers", "trio_crossover", parents_per_child=3),
    **entries("cross", "reals", "blend_crossover trend_crossover"),
    **entries("cross", "permutations", "order_crossover partially_mapped_crossover"),
    **entries("cross", "permutations", "borrowing_crossover"),
    **entries("mutate", "gene_wise", "random_reset_mutation gene_reset_mutation point_mutation"),
    **entries("cross", "reals", "simulated_binary_crossover"),
    **entries("cross", "subsets", "subset_crossover"),
    **entries("mutate", "subsets", "exchange_mutation"),
    **entries("mutate", "reals", "polynomial_mutation gaussian_mutation"),
    **entries("mutate", "bits", "bit_flip_mutation"),
    **entries("mutate", "spaces", "immigrant_mutation"),
    **entries("mutate", "integers", "creep_mutation transfer_mutation"),
    **entries("mutate", "reals", "real_step_mutation"),
    **entries("mutate", "one_range", "swap_mutation inversion_mutation insertion_mutation"),
    **entries("cross", "trees", "subtree_crossover"),
    **entries("mutate", "trees", "subtree_mutation"),
    **entries("survive", "spaces", "generational_survival elitist_survival best_survival"),
    **entries("survive", "spaces", "pairwise_survival"),
}


def named(*roles, kind=None):
    return [
        name
        for name, entry in OPERATORS.items()
        if entry.role in roles and kind in (None, entry.kind)
    ]


def takes(name, setting):
    return setting in inspect.signature(getattr(op, name)).parameters


def bound(name, space, rate):
    settings = {"space": space, "rate": rate}
    return partial(
        getattr(op, name), **{key: value for key, value in settings.items() if takes(name, key)}
    )
