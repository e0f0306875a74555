"""Each table of the comparison, as records. Errors are in percent above the benchmark."""

from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np

from .. import SAME, SECONDS
from . import PAIRS, POLICY, STATISTICS
from .factors import Factor
from .rows import Rows
from .spread import Block, spreads

_ALL = ""  # the grouping in which all cases are one group
_WORST_CASES = 5  # of each method


def error_statistics(rows: Rows, methods: list[str], factors: list[Factor]) -> tuple[list[dict], list[dict]]:
    """Those of each method over all cases, and those at each level of each factor."""
    columns = [f"{method}_error" for method in methods]

    def read() -> Iterator[Block]:
        for cases in rows.blocks([*columns, *(rows.parameters if factors else ())]):
            groups = {_ALL: np.zeros(len(cases), int)} | {factor.name: factor.groups(cases) for factor in factors}
            yield Block(groups, {method: cases[f"{method}_error"].to_numpy() for method in methods})

    found = spreads(read, {_ALL: 1} | {factor.name: len(factor.levels) for factor in factors})
    overall = [
        {"method": method, **_named(found[_ALL, method][0], "error"), "misses_target": _missed_targets(rows, method)}
        for method in methods
    ]
    by_factor = [
        {"factor": factor.name, "level": level, "method": method, **_named(found[factor.name, method][index], "error")}
        for factor in factors
        for index, level in enumerate(factor.levels)
        for method in methods
        if found[factor.name, method][index]["cases"]
    ]
    return overall, by_factor


def _named(statistics: dict, ending: str) -> dict:
    return {"cases": statistics["cases"]} | {f"{name}_{ending}": statistics[name] for name in STATISTICS}


def _missed_targets(rows: Rows, method: str) -> int | None:
    """In how many cases the user's own method misses a service target. None for a built-in method."""
    column = f"{method}_misses_target"
    if column not in rows.columns:
        return None
    return sum(int(cases[column].to_numpy().sum()) for cases in rows.blocks([column]))


def pairs(rows: Rows, methods: list[str]) -> list[dict]:
    """For each pair, in how many cases the first is cheaper, as cheap and dearer."""
    counts = {pair: np.zeros(3, int) for pair in combinations(methods, 2)}
    for cases in rows.blocks(f"{method}_error" for method in methods):
        errors = {method: cases[f"{method}_error"].to_numpy() for method in methods}
        for (method, other), count in counts.items():
            excess = errors[method] - errors[other]
            wins, losses = np.count_nonzero(excess < -SAME), np.count_nonzero(excess > SAME)
            count += wins, len(cases) - wins - losses, losses
    return [dict(zip(PAIRS, (*pair, *count.tolist()), strict=True)) for pair, count in counts.items()]


def worst_cases(rows: Rows, methods: list[str]) -> list[dict]:
    """Each method's greatest errors, of those above 0. Of cases with equal errors, the first comes first."""
    worst: dict[str, list[tuple[float, int]]] = {method: [] for method in methods}  # the error's negative, and the case
    for cases in rows.blocks(["case", *(f"{method}_error" for method in methods)]):
        numbers = cases["case"].to_numpy()
        for method, found in worst.items():
            errors = cases[f"{method}_error"].to_numpy()
            contenders = np.flatnonzero(errors > (-found[-1][0] if len(found) == _WORST_CASES else SAME))
            greatest = contenders[np.argsort(-errors[contenders], kind="stable")[:_WORST_CASES]]
            found += zip((-errors[greatest]).tolist(), numbers[greatest].tolist(), strict=True)
            found[:] = sorted(found)[:_WORST_CASES]
    return [_worst_case(rows, method, methods, case) for method, found in worst.items() for _, case in found]


def _worst_case(rows: Rows, method: str, methods: list[str], number: int) -> dict:
    """The method's policy beside a rival's: the search's, or else the cheapest other. Constant demand stores none."""
    row = rows.case(number)
    record = {"method": method, "case": number, "benchmark_cost": row["benchmark_cost"]}
    record |= {key: row.get(f"{method}_{key}") for key in ("error", "cost", *POLICY)}
    others = [name for name in ("optimal", *methods) if name != method and f"{name}_cost" in row]
    if others:
        rival = "optimal" if "optimal" in others else min(others, key=lambda name: row[f"{name}_cost"])
        record |= {"rival": rival} | {f"rival_{key}": row[f"{rival}_{key}"] for key in POLICY}
    record |= {name: row[name] for name in rows.parameters if row[name] not in (None, "")}
    return {key: _listed(value) if isinstance(value, list) else value for key, value in record.items()}


def _listed(values: list) -> str:
    texts = ["–" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value) for value in values]
    return f"({', '.join(texts)})"


def times(parts: dict[str, list[Path]]) -> list[dict]:
    """The milliseconds that a case took, for each method whose part has all its files here."""
    return [_times(name, Rows(files)) for name, files in parts.items() if all(map(Path.exists, files))]


def _times(method: str, part: Rows) -> dict:
    def read() -> Iterator[Block]:
        for cases in part.blocks([method + SECONDS]):
            yield Block({_ALL: np.zeros(len(cases), int)}, {method: 1000 * cases[method + SECONDS].to_numpy()})

    return {"method": method, **_named(spreads(read, {_ALL: 1})[_ALL, method][0], "ms")}
