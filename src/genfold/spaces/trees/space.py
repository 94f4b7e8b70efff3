"""Trees as rows of genes, so that the rest of genfold needs to know nothing of them.

A row has two parts: the form of each node, and then the numbers of each node. Both are padded to a
fixed length, so a value has exactly one row.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

import attrs
import numpy as np

from genfold.arrays.frozen import frozen, set_field
from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.errors import BadValueError, brief, printable
from genfold.reading.cells import Label
from genfold.records.population import Population, adopt
from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces.base import WHOLE, Space
from genfold.spaces.genes import Gene
from genfold.spaces.trees.counting import COUNTLESS, MOST_COUNTED_NODES, count_of
from genfold.spaces.trees.forms import ROOT, Nodes
from genfold.spaces.trees.grammar import LATEST_TREES, Grammar, Tree
from genfold.spaces.trees.growing import grown
from genfold.spaces.trees.scales import Scale
from genfold.spaces.trees.text import text_of

NO_NODE = -1.0

_MOST_CHARACTERS = 400


@attrs.frozen(repr=False, cache_hash=True)
class Trees(Space[float]):
    """What `typed` makes of a type with a list in it, or of one that contains itself."""

    grammar: Grammar
    most_nodes: int
    most_numbers: int
    fields: tuple[str, ...] = ()  # of a record around the trees; each has a slot, and a column
    length: int = attrs.field(init=False)

    _varies_in_size = True

    def __attrs_post_init__(self) -> None:
        set_field(self, "length", self.most_nodes + self.most_numbers)

    def population(self, trees: Sequence[Nodes]) -> Population[float]:
        return adopt(np.array(list(map(self._row, trees)), np.float64).reshape(-1, self.length))

    def _row(self, nodes: Nodes) -> tuple[float, ...]:
        forms, numbers = [form for form, _ in nodes], [it for _, own in nodes for it in own]
        no_nodes, zeros = self.most_nodes - len(forms), self.most_numbers - len(numbers)
        return (*forms, *(NO_NODE,) * no_nodes, *numbers, *(0.0,) * zeros)

    def tree(self, genes: tuple[float, ...]) -> Tree:
        if (tree := self._tree_in(genes)) is None:
            raise BadValueError(f"{brief(genes)} is outside {self}")
        return tree

    @cached_property
    def _tree_in(self) -> Callable[[tuple[float, ...]], Tree | None]:
        return lru_cache(maxsize=LATEST_TREES)(self._read)

    def _read(self, genes: tuple[float, ...]) -> Tree | None:
        """Read a row, unless it is the row of no value."""
        grammar, nodes, end = self.grammar, [], self.most_nodes
        forms = genes[: self.most_nodes]
        for gene in forms[: len(forms) - forms.count(NO_NODE)]:
            if gene not in grammar.places:
                return None
            start, end = end, end + len(grammar.scales[form := int(gene)])
            nodes.append(node := (form, genes[start:end]))
            if end > start and (end > len(genes) or not grammar.allows(node)):
                return None
        return None if any(genes[end:]) else grammar.tree(tuple(nodes))

    def halves(self, rows: Floats) -> tuple[Floats, Floats]:
        """Give the forms, and the numbers."""
        return rows[..., : self.most_nodes], rows[..., self.most_nodes :]

    def scales_of(self, genes: tuple[float, ...]) -> list[Scale]:
        """Give the scale of each of a row's numbers."""
        forms = (int(form) for form in genes[: self.most_nodes] if form != NO_NODE)
        return [scale for form in forms for scale in self.grammar.scales[form]]

    def node_counts(self, population: Population[float]) -> Ints:
        return np.asarray((population.array[:, : self.most_nodes] != NO_NODE).sum(axis=1))

    def sizes(self, population: Population[float]) -> Ints:
        """Give a number by which to compare sizes: the records, and then the other nodes."""
        forms = population.array[:, : self.most_nodes].astype(np.int64)
        return np.asarray(self._size_of_form[forms].sum(axis=1))

    @cached_property
    def _size_of_form(self) -> Ints:
        sizes = [self.most_nodes if it.kind == "record" else 1 for it in self.grammar.forms]
        return frozen(np.array([*sizes, 0]))  # the last is for `NO_NODE`

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Refuse: what a gene means depends on the nodes before it."""
        raise BadValueError(f"a gene of {self} cannot be drawn alone; use subtree_mutation")

    @property
    def one_range(self) -> bool:
        """False: no gene may change places."""
        return False

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        """Recursive trees come in every size, and small ones most often."""
        draws, extents = Draws(source), self.grammar.extents
        least, most = extents.least_of_sort[ROOT], extents.most_of_sort[ROOT]

        def room() -> float:
            if not extents.is_recursive:  # the lengths are drawn, and so decide
                return most
            return least + draws.below((most - least + 1) * min(1, 2 * draws.uniform()))

        trees = [grown(self.grammar, ROOT, room(), draws) for _ in range(count)]
        return self.population(trees).array, draws.source

    def _holds(self, array: Genes) -> bool:
        return all(self._tree_in(tuple(genes)) for genes in array.tolist())

    def _faults(self, genes: tuple[float, ...]) -> Iterable[str | None]:
        return ()

    def _culprit(self, genes: tuple[float, ...]) -> str:
        return ": these are the genes of no value. problem.encode(value) gives a value's genes"

    def columns(self, genes: Sequence[object]) -> dict[str, Nodes]:
        tree = self.tree(tuple(np.array(genes, np.float64).tolist()))
        subtrees = map(tree.at, tree.children(0) if self.fields else [0])
        return dict(zip(self._headings(), subtrees, strict=True))

    def _headings(self) -> Iterable[str]:
        return self.fields or (WHOLE,)

    def _by_name(self, genes: Sequence[object]) -> dict[object, object]:
        return {name: Label(text_of(self.grammar, it)) for name, it in self.columns(genes).items()}

    def _shown(self, genes: tuple[float, ...]) -> Iterator[str]:
        return (text_of(self.grammar, it, Gene.show) for it in self.columns(genes).values())

    def _describe(self, genes: tuple[float, ...]) -> str:
        text = text_of(self.grammar, self.tree(genes).nodes, Gene.show)
        return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}..."

    def _choices(self) -> Iterable[int]:
        return [self._count]

    @cached_property
    def _count(self) -> int:
        return count_of(self.grammar) if self.most_nodes <= MOST_COUNTED_NODES else COUNTLESS

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.float64)

    _kinds = "fi"

    def __repr__(self) -> str:
        names = tuple(dict.fromkeys(form.name for form in self.grammar.forms if form.name))
        of_records = f" of {printable(brief(names))}" if names else ""
        return f"the trees{of_records} with up to {self.most_nodes} nodes"
