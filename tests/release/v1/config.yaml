# Every key that a config of format version 1 may hold.
paper: false
threads: 1
shard_size: { stochastic: 100, deterministic: 1000 }
plot: { width: 4, font: DejaVu Sans, font_size: 8, formats: [svg, eps], dpi: 72 }
studies:
  product:
    title: A grid in two blocks
    model: stochastic
    grid:
      - name: geometric
        stages: 2
        demand_rate: [1, 3]
        mean_order_size: 2
        backorder_cost: 9
        echelon_holding_cost: 1
        echelon_holding_cost_2: 0.5
        lead_time: 1
        lead_time_1: 0.5
        fixed_cost: 10
        fixed_cost_2: [10, 4e1]
      - { stages: 1, demand_rate: 2, order_sizes: "1:0.5 3:0.5", backorder_cost: 5, echelon_holding_cost: 1, lead_time: 1, fixed_cost: 9 }
    methods: [heuristic1, heuristic2-ties-apart, power-of-two, eoq, refined, optimal, "own:tens"]
    benchmark: optimum
    shard_size: 3
    threads: 2
  swept:
    sweep:
      - { name: each, stages: [1, 3], demand_rate: 2, mean_order_size: 1.5, backorder_cost: 20, echelon_holding_cost: 1, lead_time: 1, fixed_cost: 5 }
      - { stages: 4, demand_rate: 2, backorder_cost: 20, total_echelon_holding_cost: 2, total_lead_time: 3, total_fixed_cost: 40 }
    methods: heuristic1
    benchmark: bound
  drawn:
    sample:
      cases: 4
      seed: 7
      trees: true
      stages: [3, 5]
      demand_rate: [1, 5]
      mean_order_size: [1.5, 3]
      compound_share: 0.5
      backorder_ratio: [2, 20]
      echelon_holding_cost: [0.2, 1]
      lead_time: [0, 2]
      fixed_cost: [5, 50]
    methods: [refined]
    benchmark: reallocated-bound
  priced:
    sample: { cases: 2, seed: 0, stages: 2, demand_rate: 3, backorder_cost: [5, 50], echelon_holding_cost: 1, lead_time: 1, fixed_cost: 10 }
    methods: [eoq]
  listed:
    file: chains.csv
    methods: [heuristic1]
  steady:
    model: deterministic
    grid: { stages: 2, demand_rate: [20, 500], echelon_holding_cost: [0.1, 2.5], fixed_cost: 10, fixed_cost_2: [2, 500] }
    methods: [heuristic, power-of-two, best-base, optimal, relaxed]
    benchmark: bound
