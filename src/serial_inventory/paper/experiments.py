"""The studies of config/paper.yaml, and the policies that it has simulated."""

from dataclasses import dataclass, field
from pathlib import Path

from ..model.checks import InputError
from ..runner.settings import Settings, read_yaml
from ..studies.config import load_study
from ..studies.schema import conform
from ..studies.study import Study


@dataclass(frozen=True)
class Selection:
    """Cases of one study whose policies are simulated."""

    name: str
    study: str
    customers: int
    first: int | None = None  # only so many
    error_above: float | None = None  # only those in which Heuristic I's error, in percent, is above this
    where: list[dict] = field(default_factory=list)  # only those that match one of these


@dataclass(frozen=True)
class Experiments:
    """The file, checked."""

    studies: dict[str, Study]
    selections: list[Selection]
    simulation_config: list[dict]  # the selections as written

    def snapshot(self, studies: dict[str, Study], settings: Settings) -> dict:
        """Everything that decides the results of a run of these `studies`."""
        configs = {name: study.config for name, study in studies.items()}
        return {"studies": configs, "simulation": self.simulation_config, "plot": settings.config["plot"]}


def load(path: Path, settings: Settings) -> Experiments:
    """Read the file. Shard sizes and threads that it does not set come from `settings`."""
    definitions = settings.schema["$defs"]
    try:
        paper = conform(read_yaml(path), definitions["paper"] | {"$defs": definitions})
        studies = {name: load_study(name, spec, settings.config) for name, spec in paper["studies"].items()}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Experiments(studies, [Selection(**spec) for spec in paper["simulation"]], paper["simulation"])
