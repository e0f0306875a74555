"""The studies of config/paper.yaml, and the policies that it has simulated."""

from dataclasses import dataclass
from pathlib import Path

from ..runner.config_files import ConfigFile
from ..runner.settings import Settings, naming_the_line
from ..studies.config import check_study, load_study
from ..studies.schema import conform
from ..studies.study import Study
from .selection import Selection


@dataclass(frozen=True)
class Experiments:
    """The contents of config/paper.yaml, checked against its schema."""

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
    file = ConfigFile.read(path)
    folders = [str(path.parent), *settings.folders]
    with naming_the_line([file]):
        paper = conform(file.values, definitions["paper"] | {"$defs": definitions})
        studies = {name: load_study(name, spec, settings.config, folders) for name, spec in paper["studies"].items()}
        for study in studies.values():
            check_study(study, with_cases=False)  # the grid step does that, and they seldom change
    selections = [Selection(**spec) for spec in paper["simulation"]]
    return Experiments(studies=studies, selections=selections, simulation_config=paper["simulation"])
