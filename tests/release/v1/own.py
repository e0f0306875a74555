def tens(system):
    return [10] * system.stages
