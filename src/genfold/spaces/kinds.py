"""What a search needs to know of a space, to tell whether it suits."""

from genfold.arrays.types import MOST_WHOLE_FLOAT
from genfold.spaces.base import Space, needs_mending
from genfold.spaces.genes import Gene
from genfold.spaces.mixed import Block, Mixed
from genfold.spaces.numbers import Integers, Reals
from genfold.spaces.permutations import Permutations
from genfold.spaces.shares import Shares
from genfold.spaces.subsets import Subsets
from genfold.spaces.symbols import Symbols

FEW_GENES = 8  # the walker's model has too little to choose from
_WIDE = 32  # values; with more, a gene is more like a real than like a choice


def fits_in_floats(space: object) -> bool:
    """Tell whether the genes are numbers that floats can hold, and the halves between them too."""
    if isinstance(space, Integers):
        return max(-min(space.low), *space.high) <= MOST_WHOLE_FLOAT
    return isinstance(space, Reals | Mixed | Shares) and not walked_blocks(space)


def is_discrete(space: object) -> bool:
    """Tell whether it is of integers, symbols, orders or subsets, or a record with no real."""
    if isinstance(space, Mixed):
        return all(gene.step or gene.count == 1 for gene in space.genes)
    return isinstance(space, Integers | Symbols | Permutations | Subsets)


def is_walkable(space: object) -> bool:
    """The walker's moves would break a typed space's orders, and change genes that do not count."""
    return is_discrete(space) and not (isinstance(space, Mixed) and needs_mending(space))


def is_bits(space: object) -> bool:
    return isinstance(space, Integers) and space.one_range and space.high[0] - space.low[0] == 1


def has_ordered_gene(space: object) -> bool:
    """Tell whether a gene can vary, and has values with an order, as CMA-ES needs."""
    if isinstance(space, Mixed):
        has_one = any(gene.count > 1 and len(gene.choices) <= 2 for gene in space.genes)
        return has_one and fits_in_floats(space)
    return fits_in_floats(space) and not is_bits(space)


def is_few_or_wide(space: object) -> bool:
    if isinstance(space, Integers):
        return space.length <= FEW_GENES or _is_wide(space)
    genes = space.genes if isinstance(space, Mixed) else ()
    return 0 < len(genes) <= FEW_GENES or any(map(is_like_a_real, genes))


def is_like_a_real(gene: Gene) -> bool:
    return gene.count > _WIDE and not gene.choices


def is_trees(space: object) -> bool:
    """It asks the space, so that a program with no tree need not load their modules."""
    return isinstance(space, Space) and space._varies_in_size


def has_branches(space: object) -> bool:
    return isinstance(space, Mixed) and bool(space.branches)


def walked_blocks(space: object) -> list[Block]:
    """List the tuples of a typed space that the walker searches better than CMA-ES would."""
    blocks = space.blocks if isinstance(space, Mixed) else ()
    return [block for block in blocks if _is_for_the_walker(block.space)]


def _is_for_the_walker(space: object) -> bool:
    if isinstance(space, Integers | Symbols):
        return space.length > FEW_GENES and not (isinstance(space, Integers) and _is_wide(space))
    return isinstance(space, Permutations | Subsets)


def _is_wide(space: Integers) -> bool:
    return any(high - low >= _WIDE for low, high in zip(space.low, space.high, strict=True))
