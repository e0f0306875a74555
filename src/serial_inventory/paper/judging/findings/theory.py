"""The deterministic study of §2, the worked numbers of §3, and the assembly systems of §5."""

import math
from collections.abc import Iterator

import pandas as pd

from ....studies.grids import read_axes
from ... import results
from ...experiments.evidence import Evidence
from ...inputs import Inputs
from .. import causes
from . import Finding, Suspicion, count

GUARANTEE = 100 * (1 / 0.94 - 1)  # the error, in percent, of a policy that is 94% effective
SURE = 2.0  # half-widths, or four standard errors: chance alone does not put a simulation this far out


def deterministic(inputs: Inputs) -> Iterator[Finding]:
    """§2's study: its grid, and the errors of the heuristic and of power-of-two against the lower bound."""
    yield from _deterministic_grid(inputs)
    summary = results.summary(inputs, "deterministic")
    cases = summary.cases.iloc[0]
    yield Finding("deterministic.cases", cases)

    for method in ("heuristic", "power-of-two"):
        largest_error = summary.max_error[method]
        yield Finding(f"deterministic.{method}.mean", summary.mean_error[method])
        yield Finding(f"deterministic.{method}.max", largest_error)
        failures = 0
        if largest_error > GUARANTEE:  # only then need the millions of cases be read
            failures = _count_beyond_guarantee(inputs, method)
        least_effectiveness = 100 / (1 + largest_error / 100)
        note = f"Of {cases:,} cases, the least effective is at {least_effectiveness:.2f}%."
        yield Finding(f"deterministic.{method}.guarantee", failures, note)

    wins = 100 * summary.beats_first_method["power-of-two"] / cases  # the study's first method is the heuristic
    yield Finding("deterministic.power-of-two.wins", wins, "Printed as an approximate figure.")
    yield Finding("deterministic.heuristic.wins", 100 - wins, "Printed as an approximate figure.")


def _deterministic_grid(inputs: Inputs) -> Iterator[Finding]:
    """The number of stages, and the values of h, k and λ. The grid has an axis for λ, and for each stage's h and k."""
    axes = read_axes(inputs.file("deterministic/grid.json"))
    fixed_cost_axes = [name for name in axes if name.startswith("fixed_cost")]
    yield Finding("deterministic.stages", len(fixed_cost_axes))
    for parameter in ("holding_cost", "fixed_cost", "demand_rate"):
        values: set[float] = set()
        for name, axis in axes.items():
            if parameter in name:
                values.update(axis)
        yield Finding(f"deterministic.{parameter}s", values)


def _count_beyond_guarantee(inputs: Inputs, method: str) -> int:
    """In how many cases of the deterministic study a method is less than 94% effective."""
    column = f"{method}_error"
    beyond = pd.read_parquet(inputs.shards("deterministic"), columns=[column], filters=[(column, ">", GUARANTEE)])
    return len(beyond)


def worked_numbers(evidence: Evidence) -> Iterator[Finding]:
    """What §3.2 says about Figures 2 to 4, and the two slopes of §3.3. `example_probes.py` computes them."""
    example = evidence.example
    best_q = example.best_n.by_true_cost * example.q
    yield Finding("figure2.best_n", example.best_n.by_true_cost)
    yield Finding("figure2.best_q", best_q)

    suspicion = Suspicion(causes.SUBSCRIPT, example.above_as_corrected)
    yield Finding("figure3.bound", example.above_as_printed, suspicions=(suspicion,))
    note = f"It lies below at {example.above_chen} of {example.points} points."
    yield Finding("figure3.chen", example.above_chen > 0, note)
    yield Finding("figure3.slopes", example.slopes._asdict())
    yield Finding("figure3.lower_slopes", example.lower_slopes._asdict())
    yield Finding("figure3.gaps", example.gaps._asdict())
    yield Finding("figure3.lower_gaps", example.lower_gaps._asdict())

    yield Finding("figure4.increment", example.increment)
    yield Finding("figure4.limit", example.limit, "The mean rise from n = 101 to n = 200.")
    best_q_by_bound = example.best_n.by_lower_bound * example.q
    yield Finding("figure4.best_q", {"by the true cost": best_q, "by the lower bound": best_q_by_bound})

    slopes = evidence.slopes
    yield Finding("slopes.proposition6", slopes.correct.proposition6)
    suspicion = Suspicion(causes.SLOPE_SUM, slopes.last_term)
    yield Finding("slopes.proposition7", slopes.correct.proposition7, suspicions=(suspicion,))


def assembly(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """§5's remark that the heuristics carry over to assembly systems, tested on random trees."""
    heuristic = results.summary(inputs, "assembly").loc["heuristic1"]

    errors = evidence.assembly_errors
    failures = [error for error in errors if error > GUARANTEE]
    note = f"Both policies on {heuristic.cases} random trees; the largest error is {max(errors):.2f}%."
    yield Finding("assembly.deterministic", len(failures), note)

    runs = results.having(results.simulations(inputs), study="assembly")
    misses = (runs.simulated_cost - runs.exact_cost).abs() / runs.half_width
    holds = bool(misses.max() < SURE and heuristic.max_error < GUARANTEE)
    largest_error = math.ceil(100 * heuristic.max_error) / 100  # rounded up, so that "at most" is true
    note = (
        f"The paper gives no figure, so we ask for 94% effectiveness and for agreement with a simulation of the "
        f"real tree. On {heuristic.cases} random trees, Heuristic I costs {heuristic.mean_error:.2f}% more than the "
        f"best nested policy on average, and at most {largest_error}% more. "
        f"{count(misses <= 1)} of {len(runs)} simulated 95% intervals cover the equivalent chain's exact cost."
    )
    yield Finding("assembly.stochastic", holds, note)


def beyond_reach() -> Iterator[Finding]:
    """The claims that cannot be checked, each with the reason."""
    note = "We had the figures' captions and the text about them, but not the images."
    yield Finding("figures.plotted", computed=None, note=note)
    note = "The paper prints none of their results, and we did not have their algorithms' text."
    yield Finding("chen_zheng", computed=None, note=note)
