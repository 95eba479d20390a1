"""How much of a large array is held in memory at once."""

import math
from typing import Any

BLOCK_BYTES = 64 << 20


def exceeds_a_block(x: Any) -> bool:
    """Whether x has columns, and is larger than a block as float64."""
    shape = getattr(x, "shape", None) or ()
    return len(shape) >= 2 and 8 * math.prod(shape) > BLOCK_BYTES


def columns_per_block(array: Any) -> int:
    """As many as fit, in whole chunks of the store if one fits, so that no chunk is read twice."""
    rows, _, *rest = array.shape
    fitting: int = max(1, BLOCK_BYTES // (8 * rows * math.prod(rest)))
    stored = (getattr(array, "chunks", None) or (1, 1))[1]
    return fitting // stored * stored if isinstance(stored, int) and stored <= fitting else fitting
