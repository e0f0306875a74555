"""The tables and figures that the workflow makes, and the study that each needs."""

from typing import NamedTuple


class PaperTable(NamedTuple):
    """A table whose rows and columns follow a printed one."""

    study: str
    printed: str  # its file in config/published
    unsaid: dict[str, object]  # parameters that the printed rows share, and so leave out
    caption: str


class PaperFigure(NamedTuple):
    """A figure, which `figure_data.py` computes and `figures.py` draws under the same name."""

    folder: str  # in results/
    studies: tuple[str, ...]  # none for the worked example
    caption: str


_GROUP1 = {"backorder_cost": 50, "demand_rate": 5}
TABLES = {
    "table1": PaperTable(
        "group2", "table1", {"name": "table1"}, "Optimal and heuristic policies; k2 = 10, all h = L = 1."
    ),
    "table2": PaperTable(
        "group2", "table2", {"name": "table2"}, "Optimal and heuristic policies; b = 30, all h = L = 1."
    ),
    "table3": PaperTable(
        "group1",
        "table3",
        {**_GROUP1, "L1": 2, "L2": 2, "L3": 2},
        "Cost when one echelon holding cost is cut; b = 50, demand rate 5, all L = 2.",
    ),
    "table4": PaperTable(
        "group1",
        "table4",
        {**_GROUP1, "h1": 1, "h2": 1, "h3": 1},
        "Cost when one lead time is cut; b = 50, demand rate 5, all h = 1.",
    ),
    "group3_table1": PaperTable(
        "group3", "table1", {"name": "table1"}, "Table 1 with geometric order sizes of mean 5."
    ),
    "group3_table2": PaperTable(
        "group3", "table2", {"name": "table2"}, "Table 2 with geometric order sizes of mean 5."
    ),
}
PRINTED_TABLES = [name for name, table in TABLES.items() if table.printed == name]
EXTENSION_TABLES = ["proofs", "bounds", "safety"]

FIGURES = {
    "figure1": PaperFigure(
        "figures",
        (),
        "The induced penalty (a) and the cost function of stage 3 (b), under the paper's decomposition and under "
        "Chen's. Three stages, Poisson demand with λ = 1, b = 10, all h = L = 1, k = (10, 10, 100) and q₁ = q₂ = 6.",
    ),
    "figure2": PaperFigure(
        "figures",
        (),
        "Stage 3's ordering, inventory and total cost when its quantity is n times q₂ = 6, for the chain of Figure 1.",
    ),
    "figure3": PaperFigure(
        "figures",
        (),
        "Stage 3's cost function and its single-stage lower bound (a), and their averages over windows of 2 and 3 "
        "times q₂ (b), for the chain of Figure 1.",
    ),
    "figure4": PaperFigure(
        "figures",
        (),
        "Stage 3's inventory and total cost, exact and from the single-stage lower bound, for the chain of Figure 1.",
    ),
    "figure5": PaperFigure(
        "figures",
        ("group1",),
        "How far Heuristics I and II lie above the proved optimum in the cases of Group 1. Each range includes its "
        "upper end.",
    ),
    "figure6": PaperFigure(
        "figures",
        ("group4",),
        "Heuristic I and the lower bound in the two scenarios of Group 4, and the gap between them. Stages with equal "
        "k/h are kept in separate clusters, and the bound reallocates fixed costs.",
    ),
    "gap_split": PaperFigure(
        "extensions",
        ("group4",),
        "The gap of Figure 6, split by the proved optimum into the heuristic's error and the slack of the bound. "
        "Diamonds show the gap if stages with equal k/h share a cluster.",
    ),
    "heuristic_safety": PaperFigure(
        "extensions",
        ("random_chains",),
        "Error on random chains of 2 to 8 stages. Lines summarise ten groups of equal size; the scale is linear "
        "below 0.1%.",
    ),
    "local_control": PaperFigure(
        "extensions",
        ("local_chains", "local_trees"),
        "The cost of the best local policy found, against the echelon optimum. In a chain (a) it can only be dearer. "
        "In a tree (b) it can be cheaper, since its quantities need not be nested in order of lead time.",
    ),
    "timing": PaperFigure(
        "extensions",
        ("group1", "timing"),
        "Group 1 when every stage has a review period of 1, or a lead time with a deviation of 0.5: the error of "
        "Heuristic I (a), and that of the optimal plan for continuous review and constant lead times (b).",
    ),
    "distribution": PaperFigure(
        "extensions",
        ("distribution",),
        "Random networks of one warehouse and a few retailers: how far the paper's idea, and planning each site "
        "alone, lie above the best policy found.",
    ),
}
PRINTED_FIGURES = [name for name, figure in FIGURES.items() if figure.folder == "figures"]
EXAMPLE_FIGURES = [name for name, figure in FIGURES.items() if not figure.studies]
STUDY_FIGURES = [name for name, figure in FIGURES.items() if figure.studies]
