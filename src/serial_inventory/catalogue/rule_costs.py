"""What a plan's lot rules cost. That is how a planner finds a misread column, or a term worth negotiating."""

from collections.abc import Iterator, Sequence

from ..model.errors import InputError
from ..model.network import NO_LOT_RULES, Network
from ..model.notices import Concern, Notice
from ..model.small_batches import small_batches
from ..model.words import in_a_list
from ..solvers.job import Job, left_out
from ..solvers.solution import Solution

_NOTABLE_EXCESS = 0.03  # of the cost without the rules
_NAMED_RULES = 4


def rule_notices(job: Job, solution: Solution, labels: Sequence[str]) -> list[Notice]:
    """Solve the job again without its lot rules, and say so if that is much cheaper."""
    if job.network.lot_rules is None:
        return []
    method = "refined" if solution.method == "optimal" else solution.method  # the comparison needs no proof
    try:
        policy, free = job.variant(method, **NO_LOT_RULES)
    except InputError as error:
        return [left_out("the comparison with a plan without lot rules", error)]
    broken = list(_broken_rules(job.network, policy.order_quantities, labels))
    if not broken or solution.cost <= free.cost * (1 + _NOTABLE_EXCESS):
        return []
    excess = f"{solution.cost / free.cost - 1:.0%} dearer" if free.cost else "dearer"
    rules = job.network.lot_rules
    cause, absent = (
        ("prescribed quantities", "any lot rules") if rules.minima == rules.maxima else ("lot rules", "them")
    )
    text = f"the {cause} make the plan {excess}: without {absent} it costs {free.cost:,.6g}"
    return [Notice(Concern.DEAR_RULE, f"{text}, and orders {in_a_list(broken, most=_NAMED_RULES)}")]


def _broken_rules(network: Network, quantities: Sequence[int], labels: Sequence[str]) -> Iterator[str]:
    """For each stage whose quantity breaks a rule, words such as "137 at shop (its max_quantity is 40)"."""
    rules = network.lot_rules
    assert rules
    levels = small_batches(network)
    for stage in rules.restricted:
        q, least, most, pack = (x[stage] for x in (quantities, rules.minima, rules.maxima, rules.multiples))
        is_the_same_level = stage in levels and q == network.lots[stage] and not network.fixed_costs[stage]
        if q in rules.allowed_alone(stage) or is_the_same_level:
            continue
        if least == most:
            rule = f"it is held to {most:,}"
        elif q < least:
            rule = f"its min_quantity is {least:,}"
        elif q > most:
            rule = f"its max_quantity is {most:,}"
        else:
            rule = f"its quantity_multiple is {pack:,}"
        yield f"{q:,} at {labels[stage]} ({rule})"
