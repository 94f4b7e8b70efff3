"""Normal draws that give the same bits on every machine."""

from functools import cache

import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.portable import log, quietly
from genfold.arrays.types import Floats
from genfold.checks.settings import whole_number
from genfold.sources.source import S, check_source

_QUANTILES = 4096  # so a normal draw reaches 3.7 standard deviations


@quietly
def normals(source: S, count: int) -> tuple[Floats, S]:
    """Draw numbers from the standard normal distribution, by Marsaglia's polar method.

    >>> from genfold import Seeded
    >>> draws, source = normals(Seeded(1), 3)
    >>> draws.shape
    (3,)
    """
    check_source(source)
    draws, count = np.empty(0), whole_number("count", count, 0)
    while missing := count - len(draws):
        uniforms, source = source.uniforms(missing + missing % 2)
        points = 2 * uniforms.reshape(-1, 2) - 1
        squares = points[:, 0] * points[:, 0] + points[:, 1] * points[:, 1]
        is_in_circle = (squares > 0) & (squares < 1)
        points, squares = points[is_in_circle], squares[is_in_circle, np.newaxis]
        draws = np.append(draws, points * np.sqrt(-2 * log(squares) / squares))[:count]
    return draws, source


def quick_normals(shape: tuple[int, int], source: S) -> tuple[Floats, S]:
    """Do nearly the same for a learner, which wants very many: read each off a table."""
    draws, source = source.uniforms(shape[0] * shape[1])
    places = draws.reshape(shape) * _QUANTILES
    below, (quantiles, slopes) = places.astype(np.int64), _quantiles()
    return quantiles[below] + slopes[below] * (places - below), source


@cache
def _quantiles() -> tuple[Floats, Floats]:
    from statistics import NormalDist  # slow to load, and most commands never need it

    shares = ((place + 0.5) / (_QUANTILES + 1) for place in range(_QUANTILES + 1))
    table = np.array([round(NormalDist().inv_cdf(share), 6) for share in shares])  # on any CPU
    return frozen(table), frozen(np.diff(table))
