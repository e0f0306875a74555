"""The cases of a study: a product grid, a sweep over N, a seeded sample, or a chain file.

A case is a plain record, and depends only on its study's source and its own number.
"""

import itertools
import math
import random
from collections.abc import Iterator
from typing import Any

from ..files.chain_file import ChainFile
from ..files.numbers import Numbers
from ..model.checks import InputError
from ..model.demand import CompoundPoisson
from ..model.system import Assembly, Chain, System

Case = dict[str, Any]
PER_STAGE = ("echelon_holding_cost", "lead_time", "fixed_cost")
_SIZES = Numbers((), ",")


def to_system(case: Case) -> System:
    """Build the chain or assembly that a case describes."""
    rate, sizes = case["demand_rate"], case.get("order_sizes")
    pairs: Any = _SIZES.sizes(sizes) if sizes else None
    fields: dict[str, Any] = {key + "s": case[key + "s"] for key in PER_STAGE} | {
        "demand": CompoundPoisson(rate, sizes=pairs) if pairs else CompoundPoisson(rate, case["mean_order_size"]),
        "backorder_cost": case["backorder_cost"],
    }
    return Assembly(**fields, feeds=[item or None for item in case["feeds"]]) if case.get("feeds") else Chain(**fields)


def describe(case: Case) -> str:
    """Name a case and its parameters, for an error."""
    parameters = ", ".join(f"{key}={value!r}" for key, value in case.items() if key != "case" and value)
    return f"case {case['case']} ({parameters})" if "case" in case else f"case with {parameters}"


def generate(source: dict) -> Iterator[Case]:
    """Yield a stochastic study's cases in order."""
    ((kind, spec),) = source.items()
    if kind == "file":
        found = _from_file(spec)
    elif kind == "sample":
        found = (_draw(spec, random.Random(f"{spec['seed']}/{number}")) for number in range(spec["cases"]))
    else:
        found = (case for block in spec for case in (_product if kind == "grid" else _sweep)(block))
    return ({"case": number, **case} for number, case in enumerate(found))


def check(source: dict, model: str) -> int:
    """Count the cases, and refuse bad ones now. Of a grid or a sample, the extremes stand for the rest."""
    ((kind, spec),) = source.items()
    if kind in ("file", "sweep"):
        return sum(1 for _ in (generate(source) if kind == "file" else map(_checked, generate(source))))
    if kind == "sample":
        _check_sample(spec)
        return spec["cases"]
    count = 0
    for block in spec:
        values = axes(block, model)
        count += math.prod(map(len, values.values()))
        if model == "stochastic":
            for choices in itertools.product((min, max), repeat=4):
                pick = dict(zip((*PER_STAGE, "backorder_cost"), choices, strict=True))
                corner = {key: pick.get(key.rstrip("_0123456789"), max)(x) for key, x in values.items()}
                for sizes in values.get("order_sizes", [None]):
                    _checked(_assemble(block, corner | {"order_sizes": sizes}))
        elif 0 in values[f"echelon_holding_cost_{block['stages']}"] + values["fixed_cost_1"]:
            raise InputError("the last holding cost and the first fixed cost must be positive")
    return count


def axes(block: dict, model: str = "stochastic") -> dict[str, list]:
    """A product grid's parameters and their values. The last one varies fastest."""
    stages = range(1, block["stages"] + 1)
    if model == "deterministic":
        keys = [
            "demand_rate",
            *(f"{key}_{j}" for key in ("echelon_holding_cost", "fixed_cost") for j in stages),
        ]
    else:
        size = "order_sizes" if "order_sizes" in block else "mean_order_size"
        keys = ["demand_rate", size, *(f"{key}_{j}" for key in PER_STAGE for j in stages), "backorder_cost"]
    general = {key: key.rstrip("_0123456789") for key in keys}
    if unused := set(block) - {"name", "stages", *keys, *general.values()}:
        raise InputError(f"{min(unused)} has no place in this {model} grid of {len(stages)} stages")
    given = {"mean_order_size": [1.0]} | block
    if missing := [general[key] for key in keys if key not in given and general[key] not in given]:
        raise InputError(f"the grid needs {missing[0]}")
    return {key: given.get(key) or given[general[key]] for key in keys}


def _checked(case: Case) -> System:
    try:
        return to_system(case)
    except InputError as error:
        raise InputError(f"{error}; in the {describe(case)}") from None


def _assemble(block: dict, point: dict) -> Case:
    stages = range(1, block["stages"] + 1)
    return {
        "name": block.get("name", ""),
        **{key: point.get(key) for key in ("demand_rate", "mean_order_size", "order_sizes", "backorder_cost")},
        **{key + "s": [point[f"{key}_{j}"] for j in stages] for key in PER_STAGE},
    }


def _product(block: dict) -> Iterator[Case]:
    values = axes(block)
    return (_assemble(block, dict(zip(values, point, strict=True))) for point in itertools.product(*values.values()))


def _sweep(block: dict) -> Iterator[Case]:
    """Identical stages. A `total_` value is shared equally among them."""
    for key in PER_STAGE:
        if (key in block) == (f"total_{key}" in block):
            raise InputError(f"the sweep needs either {key} or total_{key}")
    for n in block["stages"]:
        yield {
            "name": block.get("name", ""),
            **{key: block.get(key, 1.0) for key in ("demand_rate", "mean_order_size", "backorder_cost")},
            **{key + "s": [block[key] if key in block else block[f"total_{key}"] / n] * n for key in PER_STAGE},
        }


def _draw(spec: dict, source: random.Random) -> Case:
    """Ranges are log-uniform, or uniform if they start at 0. Only `random()` is used: Python keeps it stable."""

    def draw(key: str) -> float:
        low, high, u = spec[key][0], spec[key][-1], source.random()
        # Six digits, so that the last bit of a platform's pow() cannot change a case.
        return low if low == high else float(f"{low * (high / low) ** u if low else high * u:.6g}")

    least, most = spec["stages"][0], spec["stages"][-1]
    n = least + int(source.random() * (most - least + 1))
    case: Case = {key + "s": [draw(key) for _ in range(n)] for key in PER_STAGE}
    case["demand_rate"] = draw("demand_rate")
    if "backorder_ratio" in spec:
        case["backorder_cost"] = draw("backorder_ratio") * math.fsum(case["echelon_holding_costs"])
    else:
        case["backorder_cost"] = draw("backorder_cost")
    compound = "mean_order_size" in spec and source.random() < spec.get("compound_share", 1)
    case["mean_order_size"] = draw("mean_order_size") if compound else 1.0
    if spec.get("trees"):  # the first three items form a line, so the tree is at least three levels deep
        case["feeds"] = [i if i < 3 else 1 + int(source.random() * i) for i in range(n)]
    return case


def _check_sample(spec: dict) -> None:
    if ("backorder_ratio" in spec) == ("backorder_cost" in spec):
        raise InputError("the sample needs either backorder_cost or backorder_ratio")
    if "compound_share" in spec and "mean_order_size" not in spec:
        raise InputError("compound_share needs mean_order_size")
    ranges = {key: value for key, value in spec.items() if isinstance(value, list)}
    for key, value in ranges.items():
        if value[0] > value[-1]:
            raise InputError(f"the range of {key} must start with its lower end")
    largest = {key: value[-1:] for key, value in ranges.items()}
    for key in (None, "echelon_holding_cost", "backorder_cost", "backorder_ratio"):
        if key is None or (key in ranges and ranges[key][0] > 0):
            corner = largest | ({key: ranges[key][:1]} if key else {}) | {"compound_share": 1}
            _checked(_draw(spec | corner, random.Random(0)))


def _from_file(path: str) -> Iterator[Case]:
    for entry in ChainFile(path):
        if isinstance(entry, InputError):
            raise entry
        system, demand = entry.system, entry.system.demand
        yield {
            "name": entry.name,
            "demand_rate": demand.rate,
            "mean_order_size": demand.mean_size,
            "order_sizes": " ".join(f"{size}:{chance!r}" for size, chance in demand.sizes or ()) or None,
            "backorder_cost": system.backorder_cost,
            **{key + "s": list(getattr(system, key + "s")) for key in PER_STAGE},
            "feeds": [receiver + 1 for receiver in system.receivers] if isinstance(system, Assembly) else None,
        }
