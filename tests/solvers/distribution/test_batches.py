"""The tree of the retailers' orders, against plain convolution."""

from functools import reduce

import numpy as np
import pytest

from serial_inventory.solvers.distribution.exact.batches import OrderTree


@pytest.mark.parametrize("largest_rebuilt", [0, 3, 7])
def test_each_retailer_gets_the_mean_over_the_others_whichever_groups_are_rebuilt(largest_rebuilt):
    random = np.random.default_rng(0)
    pmfs = [random.dirichlet(np.ones(size)) for size in random.integers(2, 6, 7)]
    function = random.random(50)

    tree = OrderTree([pmf[None, :] for pmf in pmfs], largest_rebuilt)
    tables = list(tree.expectations_over_others(function[None, :], margin=2))

    assert tree.pmfs[0] == pytest.approx(reduce(np.convolve, pmfs), abs=1e-13)
    for index, (pmf, table) in enumerate(zip(pmfs, tables, strict=True)):
        others = reduce(np.convolve, pmfs[:index] + pmfs[index + 1 :])
        assert table[0] == pytest.approx(np.correlate(function, others)[: len(pmf) + 2], abs=1e-13)
