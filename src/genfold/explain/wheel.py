"""Draw a roulette wheel and its spins as SVG. A turn runs clockwise from 0 at the top."""

import math
from collections.abc import Iterator

_FILLS = ("#a9d1f0", "#ffd9a0", "#b5e3c8", "#f3c1d9", "#d6cdf2", "#f4efa6", "#cfd6de")
_RIM = 100
_LEAST_LABELLED = 0.035  # of a turn; a thinner slot has no room for its number
_LABEL_ROOM = 0.032
_LABEL_RINGS = (124, 146, 168)


def wheel_svg(cumulative: tuple[float, ...], spins: tuple[float, ...]) -> str:
    edges = (0.0, *cumulative)
    slots = [_slot(row, edges[row], edges[row + 1]) for row in range(len(cumulative))]
    rings = list(_rings(spins))
    reach = max(ring or 0 for _, _, ring in rings) + 16
    return (
        f'<svg viewBox="{-reach} {-reach} {2 * reach} {2 * reach}" role="img" font-size="12" '
        'text-anchor="middle" aria-label="The roulette wheel, with a pointer for each draw">\n'
        + "\n".join([*slots, *(_pointer(*ring) for ring in rings)])
        + "\n</svg>"
    )


def _slot(row: int, start: float, end: float) -> str:
    middle, share = (start + end) / 2, end - start
    # Two arcs, since a single arc cannot be a whole circle.
    arcs = "".join(f"A{_RIM},{_RIM} 0 0 1 {_point(turn, _RIM)}" for turn in (middle, end))
    shape = (
        f'<path d="M0,0 L{_point(start, _RIM)} {arcs} Z" fill="{_FILLS[row % len(_FILLS)]}" '
        f'stroke="#1c2430" stroke-width=".7">'
        f"<title>chromosome {row + 1}: {share:.4f}</title></path>"
    )
    if share < _LEAST_LABELLED:
        return shape
    if share < 3 * _LEAST_LABELLED:
        return shape + _label(middle, 80, f'<tspan font-size="9">#{row + 1}</tspan>')
    percent = f'<tspan x="0" dy="12" font-size="10" font-weight="400">{share:.1%}</tspan>'
    return shape + _label(middle, 66, f"#{row + 1}{percent}")


def _rings(spins: tuple[float, ...]) -> Iterator[tuple[int, float, int | None]]:
    """Give each spin the innermost ring that has room for its label, if any has."""
    taken: dict[int, list[float]] = {ring: [] for ring in _LABEL_RINGS}
    for index, spin in enumerate(spins):
        free = (
            ring
            for ring, others in taken.items()
            if all(_LABEL_ROOM < abs(spin - other) < 1 - _LABEL_ROOM for other in others)
        )
        if ring := next(free, None):
            taken[ring].append(spin)
        yield index + 1, spin, ring


def _pointer(number: int, spin: float, ring: int | None) -> str:
    tail = ring - 10 if ring else _RIM + 12
    arrow = (
        f'<path d="M0,{6 - _RIM} l-3.5,-10 h7 Z V{-tail}" transform="rotate({360 * spin:.2f})" '
        f'fill="#1c2430" stroke="#1c2430"><title>draw {number}: {spin:.4f}</title></path>'
    )
    return arrow + (_label(spin, ring + 1, f"R{number}") if ring else "")


def _label(turn: float, radius: float, markup: str) -> str:
    place = f"translate({_point(turn, radius)})"
    return f'<text transform="{place}" dy="3" font-weight="700">{markup}</text>'


def _point(turn: float, radius: float) -> str:
    return f"{radius * math.sin(math.tau * turn):.2f},{-radius * math.cos(math.tau * turn):.2f}"
