"""Spaces as JSON data, and back."""

import math
from itertools import starmap
from typing import cast, get_args

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import real_number
from genfold.effects.saved.fields import Fields
from genfold.spaces import Integers, Mixed, Permutations, Reals, Shares, Subsets, Symbols
from genfold.spaces.genes import Gene, without_addresses
from genfold.spaces.mixed import Block, BlockSpace
from genfold.spaces.trees.forms import Form, Kind, Sort
from genfold.spaces.trees.grammar import Grammar
from genfold.spaces.trees.space import Trees


def decode_space(fields: Fields) -> BlockSpace | Reals | Mixed | Trees:
    match fields["kind"]:
        case "integers":
            return Integers(fields.counts("low"), fields.counts("high"), len(fields.counts("low")))
        case "reals":
            return Reals(fields.numbers("low"), fields.numbers("high"), len(fields.numbers("low")))
        case "symbols":
            return Symbols(fields.list_of("symbols", str), fields.count("length"))
        case "permutations":
            return Permutations(fields.count("length"))
        case "subsets":
            return Subsets(fields.count("n"), fields.count("k"))
        case "shares":
            low, high = fields.numbers("low"), fields.numbers("high")
            step = real_number("step", fields["step"]) if "step" in fields else None
            names = fields.list_of("names", str) if "names" in fields else len(low)
            return Shares(names, low, high, step=step)
        case "typed":
            genes = enumerate(map(Fields, fields.list_of("genes", dict)), 1)
            blocks = map(Fields, fields.list_of("blocks", dict) if "blocks" in fields else ())
            return Mixed(tuple(starmap(_decode_gene, genes)), tuple(map(_decode_block, blocks)))
        case "trees":
            return _decode_trees(fields)
        case kind:
            raise BadValueError(f"there is no kind of space called {brief(kind)}")


def _decode_gene(number: int, fields: Fields) -> Gene:
    try:
        low, high, step = (real_number(name, fields[name]) for name in ("low", "high", "step"))
        choices = tuple(map(without_addresses, fields.list_of("choices", str)))
        gene = Gene(fields.get("name", str), low, high, step, fields.get("log", bool), choices)
        if "selector" not in fields:
            return gene
        return attrs.evolve(gene, when=(fields.count("selector"), fields.count("branch")))
    except BadValueError as error:
        name = f", {brief(fields['name'])}" if "name" in fields else ""
        raise BadValueError(f"in gene {number}{name}: {error}") from None


def _decode_block(fields: Fields) -> Block:
    if not isinstance(space := decode_space(fields), BlockSpace):
        raise BadValueError(f"a block cannot be of {space}")
    return Block(fields.count("start"), space)


def _decode_trees(fields: Fields) -> Trees:
    """A loaded run gets its problem's own space, so this one is only compared with that."""
    forms = tuple(map(_decode_form, map(Fields, fields.list_of("forms", dict))))
    sorts = tuple(map(_decode_sort, map(Fields, fields.list_of("sorts", dict))))
    widths = fields.count("most_nodes"), fields.count("most_numbers")
    return Trees(Grammar(forms, sorts), *widths, tuple(fields.list_of("columns", str)))


def _decode_form(fields: Fields) -> Form:
    kind, numbers = fields["kind"], decode_space(fields.part("numbers"))
    if kind not in get_args(Kind) or not isinstance(numbers, Mixed):
        raise BadValueError(f"there is no form of the kind {brief(kind)}, with {numbers}")
    names, slots = tuple(fields.list_of("fields", str)), tuple(fields.counts("slots"))
    return Form(cast(Kind, kind), fields.get("name", str), names, numbers, slots)  # as just checked


def _decode_sort(fields: Fields) -> Sort:
    options = map(Fields, fields.list_of("options", dict))
    return tuple(
        (it.count("form"), it.count("size") if "size" in it else math.inf) for it in options
    )


def encode_space(space: object) -> dict[str, object]:
    match space:
        case Integers():
            return {"kind": "integers", "low": space.low, "high": space.high}
        case Reals():
            return {"kind": "reals", "low": space.low, "high": space.high}
        case Symbols():
            return {"kind": "symbols", "symbols": space.symbols, "length": space.length}
        case Permutations():
            return {"kind": "permutations", "length": space.length}
        case Subsets():
            return {"kind": "subsets", "n": space.n, "k": space.k}
        case Shares():
            later = {name: it for name in ("names", "step") if (it := getattr(space, name))}
            return {"kind": "shares", "low": space.low, "high": space.high, **later}
        case Mixed():
            blocks = [encode_space(it.space) | {"start": it.start} for it in space.blocks]
            genes = list(map(_encode_gene, space.genes))
            return {"kind": "typed", "genes": genes, **({"blocks": blocks} if blocks else {})}
        case Trees():
            return {
                "kind": "trees",
                "forms": list(map(_encode_form, space.grammar.forms)),
                "sorts": list(map(_encode_sort, space.grammar.sorts)),
                "most_nodes": space.most_nodes,
                "most_numbers": space.most_numbers,
                "columns": space.fields,
            }
        case _:
            raise BadValueError(f"only genfold's own spaces can be saved, not {brief(space)}")


def _encode_gene(gene: Gene) -> dict[str, object]:
    return {
        "name": gene.name,
        "low": gene.low,
        "high": gene.high,
        "step": gene.step,
        "log": gene.log,
        "choices": gene.choices,
        **({"selector": gene.when[0], "branch": gene.when[1]} if gene.when else {}),
    }


def _encode_form(form: Form) -> dict[str, object]:
    return attrs.asdict(form, recurse=False) | {"numbers": encode_space(form.numbers)}


def _encode_sort(sort: Sort) -> dict[str, object]:
    options = [{"form": it, **({"size": size} if size < math.inf else {})} for it, size in sort]
    return {"options": options}
