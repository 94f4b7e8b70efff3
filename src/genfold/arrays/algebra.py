"""Linear algebra that gives the same bits on every machine.

BLAS and LAPACK add in an order that depends on the CPU. Here each sum has a fixed order, or is
exact, so that its order cannot matter.
"""

import numpy as np

from genfold.arrays.portable import row_totals
from genfold.arrays.types import Floats

_FLOAT_BITS = 53
_ONE_THREAD = 250_000  # for more, BLAS starts threads, which crawl on a busy machine
_MOST_AT_ONCE = 20_000  # multiplications; beyond this, exact slices through BLAS are quicker

TINY = 1e-300  # added to a divisor that might be 0


def product(left: Floats, right: Floats) -> Floats:
    """Multiply two matrices."""
    if right.shape[1] == 1:
        return row_totals(left * right.T)[:, np.newaxis]
    if left.size * right.shape[1] > _MOST_AT_ONCE:
        return _exact_product(left, right)
    terms = np.multiply(left.T[:, :, np.newaxis], right[:, np.newaxis], order="C")
    total: Floats = np.add.reduce(terms, axis=0)  # along the slowest axis, NumPy adds in turn
    return total


def times(matrix: Floats, vector: Floats) -> Floats:
    return row_totals(matrix * vector)


def squares(rows: Floats) -> Floats:
    """Give the squared length of each row."""
    return row_totals(rows * rows)


def gram(rows: Floats) -> Floats:
    """Give the product of each row with each. It is `product(rows, rows.T)`, for half the work."""
    if rows.size * len(rows) <= _MOST_AT_ONCE:
        return product(rows, rows.T)
    bits = _slice_bits(rows)
    (high, low), scale = _slices(rows, bits)
    mixed = _whole_product(high, low)
    return (_whole_product(high, high) + (mixed + mixed.T) * 2.0**-bits) * scale * scale.T


def _exact_product(left: Floats, right: Floats) -> Floats:
    """Cut each number into two short integers, whose products and sums no CPU can round.

    This is the scheme of Ozaki, Ogita, Oishi and Rump. Some 40 bits of each row and column count.
    """
    bits = _slice_bits(left)
    (left_high, left_low), left_scale = _slices(left, bits)
    (right_high, right_low), right_scale = _slices(right.T, bits)
    mixed = _whole_product(left_high, right_low) + _whole_product(left_low, right_high)
    return (_whole_product(left_high, right_high) + mixed * 2.0**-bits) * left_scale * right_scale.T


def _whole_product(these: Floats, those: Floats) -> Floats:
    """Multiply each of these rows by each of those, where all hold short integers."""
    result, height = np.empty((len(these), len(those))), max(1, _ONE_THREAD // those.size)
    for top in range(0, len(these), height):
        np.matmul(these[top : top + height], those.T, out=result[top : top + height])
    result += 0  # the sign of a zero may depend on the order
    return result


def _slice_bits(rows: Floats) -> int:
    return (_FLOAT_BITS - len(rows.T).bit_length()) // 2


def _slices(rows: Floats, bits: int) -> tuple[tuple[Floats, Floats], Floats]:
    scale = np.ldexp(1.0, np.frexp(np.abs(rows).max(axis=1, keepdims=True) + TINY)[1] - bits)
    scaled = rows / scale
    high = np.rint(scaled)
    scaled -= high
    scaled *= 2.0**bits
    return (high, np.rint(scaled, out=scaled)), scale


def solved(matrix: Floats, rights: Floats) -> Floats | None:
    """Solve matrix x = right for each row of `rights`, by Gauss and Jordan's elimination.

    Give None unless the matrix is positive definite. It must be symmetric.
    """
    diagonal = matrix.diagonal()
    if np.count_nonzero(matrix) == np.count_nonzero(diagonal):  # there is nothing to eliminate
        return rights / diagonal if diagonal.min() > 0 else None
    table = np.concatenate((matrix, rights))
    for pivot in range(len(matrix)):
        row, rest = table[pivot], table[pivot + 1 :]
        if not (value := row.item(pivot)) > 0:
            return None
        row[pivot] = value - 1  # so that one subtraction also divides the pivot's column
        rest -= (rest[:, pivot] / value)[:, np.newaxis] * row
    return table[len(matrix) :]


def cholesky(matrix: Floats) -> tuple[Floats, Floats] | None:
    """Give the lower triangle L with L L' = matrix, and its inverse, if there is one."""
    size = len(matrix)
    table = np.hstack((matrix, np.eye(size)))
    for pivot in range(size):
        if not (value := table.item(pivot, pivot)) > 0:
            return None
        band = table[pivot:, pivot : size + pivot + 1]  # all that is not known to be 0
        band[0] /= np.sqrt(value)
        band[1:] -= band[0, 1 : size - pivot, np.newaxis] * band[0]
    return np.triu(table[:, :size]).T, table[:, size:]
