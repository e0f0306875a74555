# The paper's open problem on 300 networks of 2 to 20 retailers. It is too long for the default target:
#     snakemake --cores 2 --configfile config/networks.yaml
# On a cluster, add a profile from docs/guides/cluster.md. The result is in docs/reproduction.md.

paper: false
studies:
  networks:
    title: "One warehouse and 2 to 20 retailers, the open problem of Section 5"
    sample:
      cases: 300
      seed: 2005
      stages: [3, 21]
      demand_rate: [0.2, 10]
      backorder_cost: [10, 50]
      local_holding_cost: [1, 2]
      lead_time: [0.5, 2]
      fixed_cost: [2, 20]
      warehouse: { local_holding_cost: [0.3, 1], lead_time: [1, 4], fixed_cost: [10, 400] }
    methods: [heuristic1, alone, eoq, power-of-two]
    shard_size: 10
