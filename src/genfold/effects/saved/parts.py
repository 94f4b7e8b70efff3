"""Spaces and random sources as JSON data, and back."""

from itertools import starmap

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import real_number
from genfold.effects.saved.fields import Fields, as_digits
from genfold.sources.replay import Recording, Scripted
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource
from genfold.spaces import Integers, Mixed, Permutations, Reals, Shares, Subsets, Symbols
from genfold.spaces.genes import Gene, without_addresses
from genfold.spaces.mixed import Block, BlockSpace


def decode_space(fields: Fields) -> BlockSpace | Reals | Mixed:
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
            return Shares(len(fields.numbers("low")), fields.numbers("low"), fields.numbers("high"))
        case "typed":
            genes = enumerate(map(Fields, fields.list_of("genes", dict)), 1)
            blocks = map(Fields, fields.list_of("blocks", dict) if "blocks" in fields else ())
            return Mixed(tuple(starmap(_decode_gene, genes)), tuple(map(_decode_block, blocks)))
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
            return {"kind": "shares", "low": space.low, "high": space.high}
        case Mixed():
            blocks = [encode_space(it.space) | {"start": it.start} for it in space.blocks]
            genes = list(map(_encode_gene, space.genes))
            return {"kind": "typed", "genes": genes, **({"blocks": blocks} if blocks else {})}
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


def encode_source(source: object) -> dict[str, object]:
    match source:
        case Seeded(seed=seed, position=position, stream=stream):
            return {
                "kind": "seeded",
                "seed": as_digits(seed),
                "position": position,
                "stream": stream,
            }
        case Scripted(draws, position):
            return {"kind": "scripted", "draws": draws, "position": position}
        case Recording():
            return {
                "kind": "recording",
                "source": encode_source(source.source),
                "draws": source.draws,
            }
        case _:
            raise BadValueError(
                f"only Seeded, Scripted and Recording can be saved, not {brief(source)}"
            )


def decode_source(fields: Fields) -> RandomSource:
    match fields["kind"]:
        case "seeded":
            return Seeded(
                fields.digits("seed"), fields.count("position"), tuple(fields.counts("stream"))
            )
        case "scripted":
            return Scripted(fields.numbers("draws"), fields.count("position"))
        case "recording":
            return Recording(decode_source(fields.part("source")), fields.numbers("draws"))
        case kind:
            raise BadValueError(f"there is no kind of source called {brief(kind)}")
