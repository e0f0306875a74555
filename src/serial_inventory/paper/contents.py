"""The tables and figures that the workflow makes, and the study that each needs."""

from typing import NamedTuple


class PaperTable(NamedTuple):
    """A table whose rows and columns follow a printed one."""

    study: str
    printed: str  # its file in config/published
    unsaid: dict[str, object]  # parameters that the printed rows share, and so leave out
    caption: str  # with symbols between dollar signs, and {method} for the label of the method shown


class PaperFigure(NamedTuple):
    """A figure, which `figure_data.py` or `worked_example.py` computes and `figures.py` draws under the same name."""

    folder: str  # among the results
    studies: tuple[str, ...]  # none for the worked example
    caption: str


_TABLES_3_AND_4 = {"backorder_cost": 50, "demand_rate": 5}
_POLICIES = "Optimal policies and those of {method}"
_GEOMETRIC = "with geometric order sizes of mean 5"
TABLES = {
    "table1": PaperTable(
        study="group2",
        printed="table1",
        unsaid={"name": "table1"},
        caption=f"{_POLICIES}; $k_2$ = 10, all $h_j$ = $L_j$ = 1.",
    ),
    "table2": PaperTable(
        study="group2",
        printed="table2",
        unsaid={"name": "table2"},
        caption=f"{_POLICIES}; $b$ = 30, all $h_j$ = $L_j$ = 1.",
    ),
    "table3": PaperTable(
        study="group1",
        printed="table3",
        unsaid={**_TABLES_3_AND_4, "L1": 2, "L2": 2, "L3": 2},
        caption=r"Cost when one echelon holding cost is cut; $b$ = 50, $\lambda$ = 5, all $L_j$ = 2.",
    ),
    "table4": PaperTable(
        study="group1",
        printed="table4",
        unsaid={**_TABLES_3_AND_4, "h1": 1, "h2": 1, "h3": 1},
        caption=r"Cost when one lead time is cut; $b$ = 50, $\lambda$ = 5, all $h_j$ = 1.",
    ),
    "group3_table1": PaperTable(
        study="group3",
        printed="table1",
        unsaid={"name": "table1"},
        caption=f"{_POLICIES}, {_GEOMETRIC}; $k_2$ = 10, all $h_j$ = $L_j$ = 1.",
    ),
    "group3_table2": PaperTable(
        study="group3",
        printed="table2",
        unsaid={"name": "table2"},
        caption=f"{_POLICIES}, {_GEOMETRIC}; $b$ = 30, all $h_j$ = $L_j$ = 1.",
    ),
}
PRINTED_TABLES = [name for name, table in TABLES.items() if table.printed == name]
EXTENSION_TABLES = ["proofs", "bounds", "safety", "incentives"]

FIGURES = {
    "figure1": PaperFigure(
        folder="figures",
        studies=(),
        caption="The induced penalty (a) and the cost function of stage 3 (b), under the paper's decomposition and "
        "under that of Chen (2000), which has the hats. Three stages, Poisson demand with λ = 1, b = 10, "
        "all h = L = 1, k = (10, 10, 100) and q₁ = q₂ = 6.",
    ),
    "figure2": PaperFigure(
        folder="figures",
        studies=(),
        caption="Stage 3's ordering, inventory and total cost when its quantity is n times q₂ = 6, for the chain of "
        "Figure 1.",
    ),
    "figure3": PaperFigure(
        folder="figures",
        studies=(),
        caption="Stage 3's cost function and its single-stage lower bound (a), and their averages over windows of 2 "
        "and 3 times q₂ (b), for the chain of Figure 1.",
    ),
    "figure4": PaperFigure(
        folder="figures",
        studies=(),
        caption="Stage 3's inventory and total cost, exact and from the single-stage lower bound, for the chain of "
        "Figure 1.",
    ),
    "figure5": PaperFigure(
        folder="figures",
        studies=("group1",),
        caption="How far Heuristics I and II lie above the proved optimum in the cases of Group 1. Each range "
        "includes its upper end.",
    ),
    "figure6": PaperFigure(
        folder="figures",
        studies=("group4",),
        caption="Heuristic I and the lower bound in the two scenarios of Group 4 (a, b), and the gap between them "
        "(c, d). Stages with equal k/h are kept in separate clusters, and the bound reallocates fixed costs.",
    ),
    "gap_split": PaperFigure(
        folder="extensions",
        studies=("group4",),
        caption="The gap of Figure 6, split by the proved optimum into the heuristic's error and the slack of the "
        "bound. Diamonds show the gap if stages with equal k/h share a cluster.",
    ),
    "heuristic_safety": PaperFigure(
        folder="extensions",
        studies=("random_chains",),
        caption="Error on random chains of 2 to 8 stages. Lines summarise ten groups of equal size; the scale is "
        "linear below 0.1%.",
    ),
    "local_control": PaperFigure(
        folder="extensions",
        studies=("local_chains", "local_trees"),
        caption="The cost of the best local policy found, against the echelon optimum. In a chain (a) it can only be "
        "dearer. In a tree (b) it can be cheaper, since its quantities need not be nested in order of lead time.",
    ),
    "timing": PaperFigure(
        folder="extensions",
        studies=("group1", "timing"),
        caption="Group 1 when every stage has a review period of 1, or a lead time with a deviation of 0.5: the error "
        "of Heuristic I (a), and that of the optimal plan for continuous review and constant lead times (b).",
    ),
    "contracts": PaperFigure(
        folder="extensions",
        studies=("group1.incentives",),
        caption="Group 1 when each stage chooses for itself: by its own costs, at the agreed demand, where the "
        "contract loses nothing (a); and when demand doubles or halves, and the terms or the old policy stay (b). "
        "The scale is linear below 0.1%.",
    ),
    "distribution": PaperFigure(
        folder="extensions",
        studies=("distribution",),
        caption="Random networks of one warehouse and a few retailers: how far the paper's idea, and planning each "
        "site alone, lie above the best policy found.",
    ),
}
PRINTED_FIGURES = [name for name, figure in FIGURES.items() if figure.folder == "figures"]
EXAMPLE_FIGURES = [name for name, figure in FIGURES.items() if not figure.studies]
STUDY_FIGURES = [name for name, figure in FIGURES.items() if figure.studies]

# What a user's study repeats if it has a group's cases and benchmark. Each is listed by its group and its files' name.
LAYOUT_BENCHMARKS = {"group1": "optimum", "group2": "optimum", "group3": "optimum", "group4": "reallocated-bound"}
LAYOUT_TABLES = {(table.study, table.printed): name for name, table in TABLES.items()}
LAYOUT_FIGURES = [(study, name) for name in PRINTED_FIGURES for study in FIGURES[name].studies]
