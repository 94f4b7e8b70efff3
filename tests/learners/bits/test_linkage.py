import numpy as np

from genfold.learners.bits.linkage import linked_groups


def test_bits_that_always_agree_are_linked():
    strings = [0b000000, 0b010101, 0b101010, 0b111111]
    assert sorted(linked_groups(strings, np.arange(6))) == [0b010101, 0b101010]
