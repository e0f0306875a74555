"""Exact measures against simulated ones."""

import dataclasses

from serial_inventory import evaluate, simulate


def assert_agree(system, policy, seed=0, *, is_sampled=False):
    exact, simulated = evaluate(system, policy), simulate(system, policy, customers=600_000, seed=seed)
    assert bool(exact.warnings) == is_sampled
    exact = dataclasses.replace(exact, warnings=())
    for field in dataclasses.fields(exact):
        values, estimates = getattr(exact, field.name), getattr(simulated, field.name)
        pairs = zip(values, estimates, strict=True) if isinstance(values, tuple) else [(values, estimates)]
        for value, estimate in pairs:  # about five standard errors, plus events too rare to be seen
            assert value is estimate is None or abs(value - estimate.mean) <= 2.5 * estimate.half_width + 1e-4, (
                field.name
            )
    assert simulated.cost.half_width < 0.02 * exact.cost
