# The experiments of Shang (2005), and those that go beyond it. Studies have the form in docs/guides/studies.md.

studies:
  deterministic:
    title: "Deterministic demand (Section 2)"
    model: deterministic
    grid:
      stages: 3
      demand_rate: [20, 50, 100, 150, 250, 500, 750, 1000, 1500, 2500]
      echelon_holding_cost: [0.1, 0.5, 1, 1.5, 2.5, 5, 7.5, 8.75, 10, 12.5]
      fixed_cost: [2, 10, 50, 70, 100, 250, 500, 750, 1250]
    methods: [heuristic, power-of-two, best-base, optimal]
    benchmark: bound
    by: []

  group1:
    title: "Group 1: a wide range of three-stage chains"
    grid: &group1
      stages: 3
      demand_rate: 5
      echelon_holding_cost: [0.1, 1]
      lead_time: [0.5, 2]
      fixed_cost: [10, 100]
      backorder_cost: [10, 50]
    methods: [heuristic1, heuristic2, heuristic1-ties-apart, heuristic2-ties-apart, power-of-two, eoq, refined]

  group2:
    title: "Group 2: Poisson demand"
    grid:
      - &table1
        name: table1
        stages: 3
        demand_rate: [1, 10]
        echelon_holding_cost: 1
        lead_time: 1
        fixed_cost: [10, 100]
        fixed_cost_2: 10
        backorder_cost: [10, 20]
      - &table2
        name: table2
        stages: 3
        demand_rate: [0.1, 1, 10]
        echelon_holding_cost: 1
        lead_time: 1
        fixed_cost: [10, 1000]
        backorder_cost: 30
    methods: &methods [heuristic1, heuristic2, heuristic1-ties-apart, power-of-two, eoq, refined]

  # The paper gives only the mean order size. Sizes are geometric here; claims.csv tries others.
  group3:
    title: "Group 3: compound Poisson demand"
    grid:
      - { <<: *table1, mean_order_size: 5 }
      - { <<: *table2, mean_order_size: 5 }
    methods: *methods

  group4:
    title: "Group 4: up to 64 stages"
    sweep:
      - name: scenario1
        stages: [2, 4, 8, 16, 32, 64]
        demand_rate: 1
        backorder_cost: 320
        echelon_holding_cost: 1
        lead_time: 1
        fixed_cost: 100
      - name: scenario2
        stages: [2, 4, 8, 16, 32, 64]
        demand_rate: 1
        backorder_cost: 100
        total_echelon_holding_cost: 16
        total_lead_time: 16
        total_fixed_cost: 64
    # The paper states neither its rule for ties nor its bound. Its figures follow from the first method and this bound.
    methods: [heuristic1-ties-apart, heuristic1, refined, optimal]
    benchmark: reallocated-bound

  # `refined` was developed on other draws from these ranges, never on this seed.
  random_chains:
    title: "Random chains, beyond the paper"
    sample:
      cases: 2000
      seed: 2005
      stages: [2, 8]
      demand_rate: [0.5, 20]
      backorder_ratio: [0.05, 100]
      echelon_holding_cost: [0.1, 2]
      lead_time: [0.25, 3]
      fixed_cost: [1, 500]
      mean_order_size: [1.5, 5]
      compound_share: 0.5
    methods: [heuristic1, heuristic2, power-of-two, eoq, refined]
    shard_size: 1000

  assembly:
    title: "Assembly systems (Section 5)"
    sample:
      cases: 100
      seed: 2005
      trees: true
      stages: [4, 7]
      demand_rate: [1, 10]
      backorder_ratio: [5, 50]
      echelon_holding_cost: [0.1, 1]
      lead_time: [0.5, 2]
      fixed_cost: [10, 100]
    methods: [heuristic1, heuristic2, refined]

  local_chains:
    title: "Local control in Group 1, beyond the paper"
    cases_of: group1
    methods: [local]

  timing:
    title: "Reviews and late deliveries in Group 1, beyond the paper"
    grid:
      - { <<: *group1, name: reviews, review_period: 1 }
      - { <<: *group1, name: late, lead_time_sd: 0.5 }
    methods: [heuristic1, ignore-timing]

  # No user's study can have a dot in its name, so this one takes no name that a stored config may use.
  group1.incentives:
    title: "Stages that choose for themselves in Group 1, the last open problem of Section 5"
    grid: { <<: *group1, demand_rate: [5, 10, 2.5] }
    methods:
      - { name: own, label: Own costs, function: "serial_inventory.paper.experiments.incentives:own_costs" }
      - name: contract
        label: The contract
        function: "serial_inventory.paper.experiments.incentives:contract"
        parameters: { agreed_at: 5 }
      - name: old
        label: The old policy
        function: "serial_inventory.paper.experiments.incentives:old_policy"
        parameters: { agreed_at: 5 }
    by: [demand_rate]

  # Costs differ widely between components, as they do between screws and motors.
  local_trees:
    title: "Local control in random trees, beyond the paper"
    sample:
      cases: 40
      seed: 2005
      trees: true
      stages: [4, 5]
      demand_rate: [1, 10]
      backorder_ratio: [5, 50]
      echelon_holding_cost: [0.05, 5]
      lead_time: [0.5, 3]
      fixed_cost: [5, 100]
    methods: [local]

  distribution:
    title: "One warehouse and its retailers, the open problem of Section 5"
    sample:
      cases: 12
      seed: 2005
      stages: [3, 5]
      demand_rate: [0.5, 4]
      backorder_cost: [10, 50]
      local_holding_cost: [1, 2]
      lead_time: [0.5, 2]
      fixed_cost: [2, 20]
      warehouse: { local_holding_cost: [0.3, 1], lead_time: [1, 4], fixed_cost: [10, 100] }
    methods: [heuristic1, alone]

# For each case chosen, the optimal policy is simulated, and Heuristic I's where it differs.
simulation:
  - { name: Group 2, study: group2, customers: 400000 }
  - { name: Group 3, study: group3, customers: 400000 }
  - name: Corrected rows of Tables 3 and 4
    study: group1
    customers: 1000000
    where:
      - { backorder_cost: 50, fixed_costs: [10, 10, 10], echelon_holding_costs: [0.1, 1, 1], lead_times: [2, 2, 2] }
      - { backorder_cost: 50, fixed_costs: [10, 100, 10], echelon_holding_costs: [1, 1, 1], lead_times: [0.5, 2, 2] }
  - { name: Worst cases of Group 1, study: group1, customers: 1000000, error_above: 2.5 }
  - { name: Assembly trees, study: assembly, customers: 400000, first: 12 }
