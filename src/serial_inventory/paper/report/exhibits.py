"""Which of the paper's tables and figures show a claim, so that the report can lead from the one to the other."""

from fnmatch import fnmatch

from ..contents import PRINTED_FIGURES, PRINTED_TABLES
from ..judging.verdict import Claim

# Each shows the claims whose ids start with its name. These are the others that it shows, with wildcards.
_ALSO_SHOWN = {
    "table1": ["group2.table1.*", "group2.optimal"],
    "table2": ["group2.table2.*", "group2.optimal"],
    "table3": ["observation4.holding", "observation5*"],
    "table4": ["observation4.lead_time", "observation5"],
    "figure5": ["group1.heuristic*", "group1.ranking"],
    "figure6": ["group4.*", "observation3"],
}


def exhibits(claims: list[Claim]) -> dict[str, str]:
    """The tables and figures that show any of these claims: each one's name, and its title in the paper."""
    titles = {}
    for name in (*PRINTED_TABLES, *PRINTED_FIGURES):
        patterns = [f"{name}.*", *_ALSO_SHOWN.get(name, [])]
        if any(fnmatch(claim["id"], pattern) for claim in claims for pattern in patterns):
            titles[name] = name.replace("table", "Table ").replace("figure", "Figure ")
    return titles
