# Every key and method that the configs of ../v1 and ../v2 lack.
paper: false
plot: { formats: [png], dpi: 50 }
studies:
  timed:
    grid:
      stages: 2
      demand_rate: 3
      backorder_cost: 9
      echelon_holding_cost: 0.5
      lead_time: 2
      fixed_cost: 5
      review_period: 1
      review_period_2: [1, 2]
      lead_time_sd: 0
      lead_time_sd_2: [0, 0.5, 1]
    methods: [heuristic1, ignore-timing, "own:two_periods"]
    shard_size: 2
  swept:
    sweep:
      - { stages: [1, 2], demand_rate: 2, backorder_cost: 20, echelon_holding_cost: 1, lead_time: 1, fixed_cost: 5, total_review_period: 2, total_lead_time_sd: 0.6, total_max_quantity: 60, total_quantity_multiple: 4 }
      - { stages: 1, demand_rate: 2, target_no_stockout: 0.9, local_holding_cost: 1, lead_time: 1, fixed_cost: 5, review_period: 1, lead_time_sd: 0.3, min_quantity: 6 }
      - { stages: 1, demand_rate: 2, backorder_cost: 20, unit_cost: 4, carrying_rate: 25%, lead_time: 1, fixed_cost: 5, quantity_per: 1 }
      - { stages: 1, demand_rate: 2, backorder_cost: 20, total_unit_cost: 6, carrying_rate: 25%, lead_time: 1, fixed_cost: 5, total_quantity_per: 1 }
      - { stages: 1, demand_rate: 2, backorder_cost: 20, total_local_holding_cost: 2, lead_time: 1, fixed_cost: 5 }
    methods: [heuristic2]
  drawn:
    sample:
      cases: 3
      seed: 7
      stages: [2, 3]
      demand_mean: [4, 8]
      demand_sd: [1, 1.5]
      demand_distribution: normal
      backorder_cost: [10, 20]
      echelon_holding_cost: [0.2, 1]
      lead_time: [1, 2]
      lead_time_sd: [0, 0.5]
      review_period: 0.5
      fixed_cost: [2, 10]
      max_quantity: 60
    methods: [refined]
  networks:
    sample:
      cases: 2
      seed: 1
      stages: 3
      demand_rate: [0.5, 2]
      backorder_cost: 20
      unit_cost: [4, 8]
      carrying_rate: 25%
      lead_time: 1
      review_period: 1
      fixed_cost: 3
      warehouse: { unit_cost: 2, lead_time: 2, lead_time_sd: [0.2, 0.5], review_period: 2, fixed_cost: [5, 20], quantity_multiple: 2, quantity_per: 1 }
    methods: [heuristic1, alone, ignore-timing]
  echelons:
    sample: { cases: 1, seed: 0, stages: 3, demand_rate: [1, 2], backorder_cost: 20, echelon_holding_cost: 1, lead_time: 1, fixed_cost: 3, warehouse: { echelon_holding_cost: 0.5 } }
    methods: [eoq]
  sold:
    file: stores.csv
    history: tills.xlsx
    history_columns: { item: Ref, date: Booked, quantity: Out, location: Till }
    history_sheet: final
    history_dates: dmy
    methods: [heuristic1]
