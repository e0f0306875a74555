"""Refusing lot rules that no policy can keep, in words that say why and what would do."""

from dataclasses import replace

from .errors import InputError
from .limits import MAX_QUANTITY
from .lot_rules import NO_MAXIMUM, LotRules
from .lot_search import any_quantities, least_above_maxima
from .network import Network
from .small_batches import rules_for_whole_lots
from .tree import NO_RECEIVER
from .words import in_a_list

_NESTED = "Each quantity{} must be a multiple of that of the stage it supplies"
_NESTED_BY_TIME = "Under echelon control, quantities{} are nested in order of total lead time; local control asks less"


def require_satisfiable(network: Network) -> None:
    """Raise an error if no nested quantities of whole lots keep the rules. It names as few stages as conflict."""
    if network.lot_rules is None:
        return
    rules = rules_for_whole_lots(network).in_units_of(network.lots)
    for stage in rules.restricted:
        if not rules.allowed_alone(stage):
            reason = f"no quantity satisfies its lot rules: it {_demands_on(network, stage)}"
            reason += _advice(network, rules)
            if 1 in network.lot_rules.allowed_alone(stage) and any_quantities(rules.freed(stage, up_to=1)):
                reason += "; or to hold it to 1, which orders up to a level"
            raise InputError(reason, stage + 1)
    if any_quantities(rules):
        return

    supplied = dict(network.edges)
    within_branches = replace(rules, nested_on=tuple(supplied.get(j, NO_RECEIVER) for j in range(network.stages)))
    if any_quantities(within_branches):
        stages, why = _fewest_in_conflict(rules), _NESTED_BY_TIME
    else:
        stages, why = _fewest_in_conflict(within_branches), _NESTED
    why = why.format(" (in end items)" if max(network.units) > 1 else "")
    each = "; ".join(f"stage {stage + 1} {_demands_on(network, stage)}" for stage in stages)
    reason = f"the lot rules of stages {in_a_list([str(stage + 1) for stage in stages])} conflict: {each}. {why}"
    raise InputError(reason + _advice(network, rules), stages[-1] + 1)


def _fewest_in_conflict(rules: LotRules) -> list[int]:
    """Stages whose rules conflict, and would not without any one of them."""
    for stage in rules.restricted:
        freed = rules.freed(stage)
        if not any_quantities(freed):
            rules = freed
    return rules.restricted


def _demands_on(network: Network, stage: int) -> str:
    """Such as "must order at most 25, and is used in multiples of 4 (since 4 go into one end item)"."""
    rules = network.lot_rules
    assert rules
    least, most, pack = rules.minima[stage], rules.maxima[stage], rules.multiples[stage]
    parts = [f"at least {least:,}"] * (least > 1) + [f"at most {most:,}"] * (most < NO_MAXIMUM)
    if least == most:
        parts = [f"exactly {most:,}"]
    words = f"must order {in_a_list(parts + [f'in multiples of {pack:,}'] * (pack > 1))}"

    lot, units = network.lots[stage], network.units[stage]
    causes = [f"{units:,} go into one end item"] * (units > 1)
    causes += [f"every order size is a multiple of {lot // units:,}"] * (lot > units)
    return f"{words}, and is used in multiples of {lot:,} (since {' and '.join(causes)})" if causes else words


def _advice(network: Network, rules: LotRules) -> str:
    """Maxima with which all the rules can be kept. `rules` count in lots."""
    quantities = least_above_maxima(rules)
    raised = {j: q * network.lots[j] for j, q in enumerate(quantities) if q > rules.maxima[j]}
    if max(raised.values()) > MAX_QUANTITY:
        return ""
    changes = in_a_list([f"{most:,} at stage {stage + 1}" for stage, most in raised.items()])
    return f". It would do to allow a quantity of {changes}"
