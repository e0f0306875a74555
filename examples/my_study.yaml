# snakemake --cores 2 --configfile examples/my_study.yaml
paper: false
studies:
  cheap_backorders:
    title: One quantity for all stages, against the paper's heuristic
    grid:
      stages: 3
      demand_rate: [2, 20]
      backorder_cost: [0.5, 5, 50]
      echelon_holding_cost: [0.2, 1]
      lead_time: 1
      fixed_cost: [10, 1e2]
    methods: [heuristic1, refined, "my_method:common_quantity"]
  catalogue:
    file: catalogue.csv
    methods: [heuristic1, eoq]
    benchmark: reallocated-bound
