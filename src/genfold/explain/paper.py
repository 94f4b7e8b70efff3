"""The exercise that the paper works by hand: its inputs, and where its print has slipped."""

import attrs

from genfold.equations.equation import equation
from genfold.explain.walkthrough import Walkthrough, walk_through
from genfold.records.population import Population
from genfold.sources.replay import Scripted

EQUATION = "a + 2b + 3c + 4d = 30"
CHROMOSOMES = (
    (12, 5, 23, 8),
    (2, 21, 18, 3),
    (10, 4, 13, 14),
    (20, 1, 10, 6),
    (1, 4, 13, 19),
    (20, 5, 17, 1),
)
_SELECTION = (0.201, 0.284, 0.099, 0.822, 0.398, 0.501)
_CROSSOVER, _CUTS = (0.191, 0.259, 0.760, 0.006, 0.159, 0.340), (1, 1, 2)
_POSITIONS, _VALUES = (12, 18), (2, 5)


def paper_walkthrough() -> Walkthrough:
    """Replay the generation of Hermawanto's paper from its printed draws.

    >>> paper_walkthrough().generations[0].after.scores.tolist()
    [37.0, 83.0, 69.0, 93.0, 56.0, 46.0]
    """
    draws = Scripted((*_SELECTION, *_CROSSOVER, *_CUTS, *_POSITIONS, *_VALUES))
    walk = walk_through(equation(EQUATION), draws, Population.of(CHROMOSOMES))
    (worked,) = walk.generations
    notes = (
        f"The paper prints 0.1254 for the probability {worked.probabilities[0]:.4f}, and its "
        "others differ likewise, because it rounds each fitness to four places before it divides. "
        "The picks are the same.",
        "Its prose puts the third cut at gene 3. Its own draw, and the child that it prints, "
        f"have {worked.crossings[2].cut}.",
        "Its prose compares each mutation position with the rate. Its example does what is done "
        "here: the rate gives the number of mutations, and the draws give their places.",
        "It prints 77 and 47 for the second and third new objectives. Those are slips in its "
        f"sums, which come to {worked.after.scores[1]:g} and {worked.after.scores[2]:g}.",
        "It gives no draws after this generation, so its final answer, (7, 5, 3, 1), cannot be "
        "replayed.",
    )
    return attrs.evolve(walk, notes=notes)
