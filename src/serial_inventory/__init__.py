"""(r, nq) policies for serial, assembly and distribution inventory systems, after Shang (2005).

The names in `__all__` are the public interface; the subpackages are internal. Each name loads on
first use, so that a command or a workflow job imports only what it runs.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import plots
    from .backtesting.frames import backtest
    from .catalogue.frames import read_chains, replay, solve_all
    from .model.assembly import Assembly
    from .model.chain import Chain
    from .model.demand import CompoundPoisson, NegativeBinomial, Normal, Poisson
    from .model.distribution import Distribution
    from .model.errors import InputError
    from .model.network import Network
    from .model.policy import Performance, Policy
    from .runner.notebook import run_study
    from .simulation.estimates import Estimate, simulate
    from .solvers.api import best_policy, evaluate, lower_bound, solve, stage_costs
    from .solvers.building_blocks import SingleStage, clusters, cost_functions, lead_time_demand
    from .solvers.constant.lot_sizes import LotSizes, lot_sizes
    from .solvers.incentives import Contract, contracts
    from .solvers.solution import Solution

__version__ = "0.4.0"

_HERE = Path(__file__).resolve().parent
_PIPELINE = _HERE / "pipeline" if (_HERE / "pipeline").is_dir() else _HERE.parents[1]  # installed, or in a clone
SNAKEFILE = str(_PIPELINE / "workflow/Snakefile")
"""The workflow's path, for the `snakefile` of a Snakemake `module`."""

__all__ = [
    "SNAKEFILE",
    "Assembly",
    "Chain",
    "CompoundPoisson",
    "Contract",
    "Distribution",
    "Estimate",
    "InputError",
    "LotSizes",
    "NegativeBinomial",
    "Network",
    "Normal",
    "Performance",
    "Poisson",
    "Policy",
    "SingleStage",
    "Solution",
    "backtest",
    "best_policy",
    "clusters",
    "contracts",
    "cost_functions",
    "evaluate",
    "lead_time_demand",
    "lot_sizes",
    "lower_bound",
    "plots",
    "read_chains",
    "replay",
    "run_study",
    "simulate",
    "solve",
    "solve_all",
    "stage_costs",
]

_HOMES = {
    "Assembly": "model.assembly",
    "Chain": "model.chain",
    "CompoundPoisson": "model.demand",
    "Contract": "solvers.incentives",
    "Distribution": "model.distribution",
    "Estimate": "simulation.estimates",
    "InputError": "model.errors",
    "LotSizes": "solvers.constant.lot_sizes",
    "NegativeBinomial": "model.demand",
    "Network": "model.network",
    "Normal": "model.demand",
    "Performance": "model.policy",
    "Poisson": "model.demand",
    "Policy": "model.policy",
    "SingleStage": "solvers.building_blocks",
    "Solution": "solvers.solution",
    "backtest": "backtesting.frames",
    "best_policy": "solvers.api",
    "clusters": "solvers.building_blocks",
    "contracts": "solvers.incentives",
    "cost_functions": "solvers.building_blocks",
    "evaluate": "solvers.api",
    "lead_time_demand": "solvers.building_blocks",
    "lot_sizes": "solvers.constant.lot_sizes",
    "lower_bound": "solvers.api",
    "read_chains": "catalogue.frames",
    "replay": "catalogue.frames",
    "run_study": "runner.notebook",
    "simulate": "simulation.estimates",
    "solve": "solvers.api",
    "solve_all": "catalogue.frames",
    "stage_costs": "solvers.api",
}


def __getattr__(name: str) -> object:
    if name == "plots":
        return import_module(".plots", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
