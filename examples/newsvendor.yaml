# snakemake --cores 2 --configfile examples/newsvendor.yaml
paper: false
studies:
  wide:
    title: Newsvendor reorder points in Group 1
    cases_of: group1
    by: [backorder_cost, fixed_cost_3]
    methods: &methods
      - heuristic1
      - { name: middle, function: "newsvendor:policy", label: "Newsvendor, w = 0.5", parameters: { w: 0.5 } }
      - { name: low, function: "newsvendor:policy", label: "Newsvendor, w = 0.25", parameters: { w: 0.25 } }
  policies:
    title: Newsvendor reorder points in Group 2
    cases_of: group2
    methods: *methods
  long:
    title: Newsvendor reorder points in Group 4
    cases_of: group4
    by: [name, stages]
    methods: *methods
