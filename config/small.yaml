# A few seconds of work in several shards, to try an installation or a cluster.
paper: false
shard_size: { stochastic: 30, deterministic: 40000 }
studies:
  chains:
    sample:
      cases: 60
      seed: 1
      stages: [2, 4]
      demand_rate: [1, 10]
      mean_order_size: [1.5, 3]
      compound_share: 0.5
      backorder_ratio: [1, 50]
      echelon_holding_cost: [0.2, 2]
      lead_time: [0.5, 2]
      fixed_cost: [5, 100]
    methods: [heuristic1, refined]
    threads: 2
  steady:
    model: deterministic
    grid:
      stages: 3
      demand_rate: [20, 100, 500]
      echelon_holding_cost: [0.1, 1, 2.5, 10, 12.5]
      fixed_cost: [2, 10, 100, 500, 1250]
    methods: [heuristic, power-of-two]
    benchmark: bound
