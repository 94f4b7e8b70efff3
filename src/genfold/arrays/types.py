"""Names for the arrays that we pass around."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Genes: TypeAlias = NDArray[np.generic]  # int64, float64 or strings, as the space decides

MOST_WHOLE_FLOAT = 2**50  # up to here a float holds whole numbers and halves, with bits to spare
INT64 = range(-(2**63), 2**63)
