"""Time `solve` on chains that arrive as JSON, in whichever version of the package is on the path."""

import json
import resource
import sys
import timeit

from serial_inventory import Chain, CompoundPoisson, InputError, solve


def solved(fields, options):
    """The cost and the gap, or None if this version refuses the chain."""
    try:
        found = solve(Chain(**fields | {"demand": CompoundPoisson(*fields["demand"])}), **options)
    except InputError:
        return None
    return found.cost, found.gap


if __name__ == "__main__":
    chains, options, repeats = json.load(sys.stdin)
    small = {"backorder_cost": 9, "echelon_holding_costs": [1], "lead_times": [1], "fixed_costs": [90]}
    solved(small | {"demand": [1e5, 1]}, options)  # load the compiled code
    results = []
    for fields in chains:
        start = timeit.default_timer()
        result = solved(fields, options)
        times = [timeit.default_timer() - start]
        times += timeit.repeat(lambda fields=fields: solved(fields, options), number=1, repeat=repeats - 1)
        results.append([result, min(times)])
    json.dump([results, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024], sys.stdout)
