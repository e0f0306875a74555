"""Customer demand. `law.py` says all that solvers and simulators may ask of it, and each law is one class."""

from .compound_poisson import CompoundPoisson, Poisson
from .law import Demand
from .negative_binomial import NegativeBinomial
from .normal import Normal

__all__ = ["CompoundPoisson", "Demand", "NegativeBinomial", "Normal", "Poisson"]
