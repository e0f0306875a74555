"""The deterministic study of §2, the worked numbers of §3, and the assembly systems of §5."""

import math
from collections.abc import Iterator

import pandas as pd

from ...studies.grids import read_axes
from ...studies.paths import folder_of
from .. import causes, results
from ..evidence import Evidence
from . import Finding, Suspicion

GUARANTEE = 100 * (1 / 0.94 - 1)  # the error, in percent, of a policy that is 94% effective
SURE = 2.0  # half-widths, or four standard errors: chance alone does not put a simulation this far out


def deterministic() -> Iterator[Finding]:
    folder = folder_of("deterministic")
    axes, summary = read_axes(folder / "grid.json"), results.summary("deterministic")
    cases = summary.cases.iloc[0]
    yield Finding("deterministic.stages", sum(name.startswith("fixed_cost") for name in axes))
    for name in ("holding_cost", "fixed_cost", "demand_rate"):
        yield Finding(f"deterministic.{name}s", {x for key in axes if name in key for x in axes[key]})
    yield Finding("deterministic.cases", cases)
    for method in ("heuristic", "power-of-two"):
        worst = summary.max_error[method]
        yield Finding(f"deterministic.{method}.mean", summary.mean_error[method])
        yield Finding(f"deterministic.{method}.max", worst)
        column = f"{method}_error"
        failures = len(pd.read_parquet(folder / "cases", columns=[column], filters=[(column, ">", GUARANTEE)]))
        note = f"Of {cases:,} cases, the least effective is at {100 / (1 + worst / 100):.2f}%."
        yield Finding(f"deterministic.{method}.guarantee", failures, note)
    wins = 100 * summary.beats_first_method["power-of-two"] / cases
    yield Finding("deterministic.power-of-two.wins", wins, "Printed as an approximate figure.")
    yield Finding("deterministic.heuristic.wins", 100 - wins, "Printed as an approximate figure.")


def worked_numbers(evidence: Evidence) -> Iterator[Finding]:
    example, slopes = evidence.example, evidence.slopes
    yield Finding("figure2.best_n", example.best_n[0])
    yield Finding("figure2.best_q", example.best_n[0] * example.q)
    corrected = Suspicion(causes.SUBSCRIPT, example.above_as_corrected)
    yield Finding("figure3.bound", example.above_as_printed, suspicions=(corrected,))
    note = f"It lies below at {example.above_chen} of {example.points} points."
    yield Finding("figure3.chen", example.above_chen > 0, note)
    yield Finding("figure3.slopes", _right_and_left(example.slopes))
    yield Finding("figure3.lower_slopes", _right_and_left(example.lower_slopes))
    yield Finding("figure3.gaps", _right_and_left(example.gaps))
    yield Finding("figure3.lower_gaps", _right_and_left(example.lower_gaps))
    yield Finding("figure4.increment", example.increment)
    yield Finding("figure4.limit", example.limit, "The mean rise from n = 101 to n = 200.")
    exact, bounded = (n * example.q for n in example.best_n)
    yield Finding("figure4.best_q", {"by the true cost": exact, "by the lower bound": bounded})
    yield Finding("slopes.proposition6", slopes.correct[0])
    slip = Suspicion(causes.SLOPE_SUM, slopes.last_term)
    yield Finding("slopes.proposition7", slopes.correct[1], suspicions=(slip,))


def _right_and_left(pair: list[float]) -> dict[str, float]:
    return {"right": pair[0], "left": pair[1]}


def assembly(evidence: Evidence) -> Iterator[Finding]:
    errors, heuristic = evidence.assembly_errors, results.summary("assembly").loc["heuristic1"]
    note = f"Both policies on {heuristic.cases} random trees; the largest error is {max(errors):.2f}%."
    yield Finding("assembly.deterministic", sum(error > GUARANTEE for error in errors), note)
    runs = results.having(results.simulations(), study="assembly")
    misses = (runs.simulated_cost - runs.exact_cost).abs() / runs.half_width
    yield Finding(
        "assembly.stochastic",
        bool(misses.max() < SURE and heuristic.max_error < GUARANTEE),
        f"The paper gives no figure, so we ask for 94% effectiveness and for agreement with a simulation of the "
        f"real tree. On {heuristic.cases} random trees, Heuristic I costs {heuristic.mean_error:.2f}% more than the "
        f"best nested policy on average, and at most {math.ceil(100 * heuristic.max_error) / 100}% more. "
        f"{(misses <= 1).sum()} of {len(runs)} simulated 95% intervals cover the equivalent chain's exact cost.",
    )


def beyond_reach() -> Iterator[Finding]:
    yield Finding("figures.plotted", None, "We had the figures' captions and the text about them, but not the images.")
    yield Finding(
        "chen_zheng",
        None,
        "The paper prints none of their results, and we did not have their algorithms' text.",
    )
