def twelves(system):
    return [12] * system.stages
