"""Warnings about deliveries that come just too late for a review."""

import pytest
from scipy import stats

from serial_inventory import Assembly, Chain, Distribution, Poisson, solve


def weekly(kind, lead_time, sd=0, period=7, **more):
    """The second stage has this lead time. An assembly has a third, whose goods are always in time."""
    stages = 3 if kind is Assembly else 2
    return kind(
        demand=Poisson(4),
        target_fill_rate=0.95,
        echelon_holding_costs=[1] * stages,
        fixed_costs=[0] * stages,
        lead_times=[1, lead_time, 7][:stages],
        lead_time_sds=[0, sd, 0][:stages],
        review_periods=[period] * stages,
        **({"feeds": [None, 1, 1]} if kind is Assembly else {}),
        **more,
    )


@pytest.mark.parametrize(("lead_time", "periods"), [(0.5, 1), (7.1, 2), (8, 2), (9, 2), (30, 5)])
def test_a_near_miss_is_planned_for_as_its_warning_says(lead_time, periods):
    chain = weekly(Chain, lead_time)
    (warning,) = chain.warnings
    assert f"counts as {periods} review period" in warning
    assert warning.endswith(f"not {lead_time / 7:g} review periods")
    assert solve(chain, "eoq").policy == solve(weekly(Chain, 7 * periods), "eoq").policy


def test_a_miss_by_rounding_shows_enough_digits():
    assert "counts as 3 review periods, not 2.0012 " in weekly(Chain, 0.1667, period=0.0833).warnings[0]
    assert "not 1.0000001 " in weekly(Chain, 7.0000007).warnings[0]


@pytest.mark.parametrize("kind", [Chain, Assembly])
@pytest.mark.parametrize(("mean", "sd"), [(7, 0.2), (7, 2), (6, 1), (8, 1.2)])
def test_the_share_of_random_lead_times_that_just_miss(kind, mean, sd):
    share = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean).sf(7)
    expected = f"{share:.0%} of the deliveries to stage 2 just miss a review, and so in effect take 2 review periods"
    assert weekly(kind, mean, sd).warnings[-1].startswith(expected)


@pytest.mark.parametrize(("mean", "sd"), [(0, 0), (6, 0), (7, 0), (11, 0), (6, 0.3), (45, 10), (99, 0)])
def test_other_lead_times_draw_no_warning(mean, sd):
    assert not weekly(Chain, mean, sd).warnings


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ([7, 7, 14], ["the deliveries to"]),
        ([7, 7, 0], ["for stage 2, the"]),
        ([14, 7, 14], ["for stage 2,", "for stage 3,"]),
    ],
)
def test_a_warehouse_is_told_for_which_retailers_it_misses(periods, expected):
    network = Distribution(
        supplied_by=[None, 1, 1],
        demands=[None, Poisson(1), Poisson(2)],
        backorder_costs=[None, 9, 9],
        local_holding_costs=[1, 2, 2],
        fixed_costs=[0, 0, 0],
        lead_times=[15, 1, 1],
        review_periods=periods,
    )
    misses = [warning for warning in network.warnings if "just miss" in warning]
    assert all(miss.startswith(start) for miss, start in zip(misses, expected, strict=True))


def test_a_name_cannot_command_the_terminal_from_a_solution():
    assert "\x1b" not in str(solve(weekly(Assembly, 7, 1, names=["desk", "\x1b[2Jtop", "legs"]), "eoq"))
