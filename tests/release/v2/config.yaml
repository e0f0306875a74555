# Every key, source and method that the second release added to those of ../v1/config.yaml.
paper: false
plot: { formats: [png], dpi: 50 }
studies:
  networks:
    sample:
      cases: 2
      seed: 1
      stages: [3, 4]
      demand_rate: [0.5, 2]
      mean_order_size: [1, 1.5]
      backorder_cost: 20
      target_fill_rate: [0.8, 0.9]
      local_holding_cost: [1, 2]
      lead_time: 1
      fixed_cost: 3
      quantity_multiple: [1, 2]
      warehouse: { local_holding_cost: 0.5, lead_time: [1, 2], fixed_cost: [5, 20], min_quantity: 4, max_quantity: 60 }
    methods: [heuristic1, eoq, power-of-two, alone, local, "own:twelves"]
  ruled:
    grid:
      - name: lots
        stages: 2
        demand_mean: 6
        demand_sd: [1, 4]
        backorder_cost: 9
        local_holding_cost: 1
        local_holding_cost_2: 0.2
        lead_time: 1
        fixed_cost: 5
        quantity_per: 1
        quantity_per_2: 2
        min_quantity: 0
        min_quantity_2: 40
        max_quantity: 200
        max_quantity_1: 9
        quantity_multiple: 1
        quantity_multiple_1: 4
      - name: targets
        stages: 2
        demand_mean: 6
        demand_sd: 2.5
        demand_distribution: [normal, compound-poisson]
        target_fill_rate: 95%
        target_no_stockout: 0.9
        control: [echelon, local]
        unit_cost: 4
        unit_cost_2: 2
        carrying_rate: 25%
        lead_time: 2
        fixed_cost: 5
    methods: [heuristic1, refined, local]
    shard_size: 4
  swept:
    sweep:
      - { stages: [1, 3], demand_mean: 5, demand_sd: 1, demand_distribution: normal, backorder_cost: 20, total_echelon_holding_cost: 2, lead_time: 1, fixed_cost: 5, quantity_multiple: 2, total_min_quantity: 12, max_quantity: 90 }
      - { stages: 2, demand_rate: 2, order_sizes: "1:0.5 3:0.5", target_fill_rate: 0.9, control: local, echelon_holding_cost: 1, lead_time: 1, fixed_cost: 5 }
    methods: [heuristic2]
    gap: 0.01%
  drawn:
    sample:
      cases: 3
      seed: 7
      trees: true
      stages: [3, 4]
      demand_mean: [4, 8]
      demand_sd: [1, 1.5]
      backorder_cost: [10, 20]
      target_no_stockout: [0.8, 0.95]
      echelon_holding_cost: [0.2, 1]
      lead_time: [0.5, 2]
      fixed_cost: [2, 10]
      quantity_per: [1, 2]
      min_quantity: [1, 8]
    methods: [heuristic1, local]
    time_limit: 600 # never reached, or the results could differ from run to run
  priced:
    sample: { cases: 2, seed: 0, stages: 3, demand_rate: 2, order_sizes: "1:0.5 2:0.5", backorder_cost: 20, unit_cost: [1, 8], carrying_rate: [0.1, 0.3], lead_time: 1, fixed_cost: 5, control: local }
    methods: [refined]
    benchmark: reallocated-bound
  listed:
    file: chains.csv
    methods: [heuristic1]
