"""The space of strings from a fixed list."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import attrs
import numpy as np

from genfold.arrays.blocks import blocks
from genfold.arrays.frozen import frozen, set_field
from genfold.arrays.types import Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.reading.rows import text_of
from genfold.sources.source import S
from genfold.spaces.base import Space, check_length


@attrs.frozen(init=False, repr=False)
class Symbols(Space[str]):
    """Strings from a fixed list. One string stands for its characters.

    >>> Symbols("ACGT", length=12).symbols
    ('A', 'C', 'G', 'T')
    """

    symbols: tuple[str, ...]
    length: int

    def __init__(self, symbols: Sequence[str], length: int) -> None:
        # A set is no sequence: its order, and so the run, would change from process to process.
        if not isinstance(symbols, Sequence | np.ndarray) or len(symbols) == 0:
            raise BadValueError(f"symbols must be a sequence of strings, not {brief(symbols)}")
        for symbol in symbols:
            if not isinstance(symbol, str) or symbol.endswith("\0"):  # NumPy drops a final NUL
                raise BadValueError(f"a symbol is a string with no final NUL, not {brief(symbol)}")
        commonest, times = Counter(map(text_of, symbols)).most_common(1)[0]
        if times > 1:
            raise BadValueError(f"the symbol {brief(commonest)} is listed {times} times")
        set_field(self, "symbols", tuple(map(text_of, symbols)))
        set_field(self, "length", check_length(length))

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Draw one symbol for each place."""
        picks, source = source.integers(0, len(self.symbols) - 1, len(places))
        return self._alphabet[picks], source

    @cached_property
    def _alphabet(self) -> Genes:
        return frozen(np.array(self.symbols))

    @cached_property
    def _sorted_alphabet(self) -> Genes:
        return frozen(np.sort(self._alphabet))

    @cached_property
    def _places_by_character(self) -> Ints:
        characters = self._sorted_alphabet.view(np.int32)
        places = np.full(characters.max() + 2, -1)
        places[characters] = np.arange(len(characters))
        return frozen(places)

    def _holds(self, array: Genes) -> bool:
        return all(places_of(self, array[rows]).min() >= 0 for rows in blocks(*array.shape))

    def _faults(self, genes: tuple[str, ...]) -> Iterator[str | None]:
        lookalikes = {_composed(symbol): symbol for symbol in self.symbols}
        for gene in genes:
            if gene in self.symbols:
                yield None
            elif symbol := lookalikes.get(_composed(str(gene))):
                yield f"{symbol!a}: {gene!a} is another Unicode form (see unicodedata.normalize)"
            else:
                yield f"one of {brief(self.symbols)}"

    def _choices(self) -> Iterable[int]:
        return [len(self.symbols)] * self.length

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return self._alphabet.dtype

    _kinds = "U"

    def __repr__(self) -> str:
        return f"Symbols({brief(self.symbols)}, length={self.length})"


def sorted_alphabet(space: Symbols) -> Genes:
    return space._sorted_alphabet


def places_of(space: Symbols, genes: Genes) -> Ints:
    """Give the place of each gene in the sorted alphabet, or -1 if it has none."""
    known = space._sorted_alphabet
    if known.dtype == genes.dtype == "U1":  # to compare strings is ten times slower
        return space._places_by_character.take(genes.view(np.int32), mode="clip")
    places = known.searchsorted(genes)
    return np.where(known.take(places, mode="clip") == genes, places, -1)


def _composed(symbol: str) -> str:
    return unicodedata.normalize("NFC", symbol)


def differ_in_form_only(one: object, other: object) -> bool:
    """Tell whether two different spaces would print alike."""
    if not (isinstance(one, Symbols) and isinstance(other, Symbols)):
        return False
    first, second = ([*map(_composed, space.symbols), space.length] for space in (one, other))
    return first == second
