"""Normal draws that give the same bits on every machine."""

from functools import cache

import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.types import Floats
from genfold.sources.source import S

_QUANTILES = 4096  # so a normal draw reaches 3.7 standard deviations


def normals(shape: tuple[int, int], source: S) -> tuple[Floats, S]:
    """Draw standard normal numbers: one uniform each, read off a table of quantiles."""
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
