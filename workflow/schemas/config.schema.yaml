$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config. Wherever a list is expected, one value stands for a list of one.
type: object
additionalProperties: false
required: [paper, studies, threads, shard_size, plot]
properties:
  paper: { type: boolean }
  studies: { $ref: "#/$defs/studies" }
  threads: { $ref: "#/$defs/count" }
  shard_size:
    type: object
    additionalProperties: false
    required: [stochastic, deterministic]
    properties:
      stochastic: { $ref: "#/$defs/count" }
      deterministic: { $ref: "#/$defs/count" }
  plot:
    type: object
    additionalProperties: false
    required: [width, font, font_size, formats, dpi]
    properties:
      width: { type: number, minimum: 2, maximum: 20 }
      font: { type: string }
      font_size: { type: number, minimum: 4, maximum: 36 }
      formats: { type: array, minItems: 1, uniqueItems: true, items: { enum: [pdf, png, svg, eps] } }
      dpi: { type: integer, minimum: 50, maximum: 1200 }

$defs:
  count: { type: integer, minimum: 1 }
  stages: { type: integer, minimum: 1, maximum: 256 }
  positive: { type: number, minimum: 1.0e-50, maximum: 1.0e+50 }
  amount: { type: number, minimum: 0, maximum: 1.0e+50 }
  size: { type: number, minimum: 1 }
  positives: { type: array, minItems: 1, items: { $ref: "#/$defs/positive" } }
  amounts: { type: array, minItems: 1, items: { $ref: "#/$defs/amount" } }
  positive_range: { type: array, minItems: 1, maxItems: 2, items: { $ref: "#/$defs/positive" } }
  range: { type: array, minItems: 1, maxItems: 2, items: { $ref: "#/$defs/amount" } }

  studies: { type: object, additionalProperties: { $ref: "#/$defs/study" } }

  study:
    type: object
    additionalProperties: false
    required: [methods]
    properties:
      title: { type: string }
      model: { enum: [stochastic, deterministic] }
      grid: { type: array, minItems: 1, items: { $ref: "#/$defs/grid" } }
      sweep: { type: array, minItems: 1, items: { $ref: "#/$defs/sweep" } }
      sample: { $ref: "#/$defs/sample" }
      file: { type: string }
      methods: { type: array, minItems: 1, uniqueItems: true, items: { type: string } }
      benchmark: { enum: [optimum, bound, reallocated-bound] }
      shard_size: { $ref: "#/$defs/count" }
      threads: { $ref: "#/$defs/count" }

  grid:
    type: object
    additionalProperties: false
    required: [stages, demand_rate]
    properties:
      name: { type: string }
      stages: { $ref: "#/$defs/stages" }
      demand_rate: { $ref: "#/$defs/positives" }
      mean_order_size: { type: array, minItems: 1, items: { $ref: "#/$defs/size" } }
      order_sizes: { type: array, minItems: 1, items: { type: string, minLength: 1 } }
      backorder_cost: { $ref: "#/$defs/positives" }
      echelon_holding_cost: { $ref: "#/$defs/amounts" }
      lead_time: { $ref: "#/$defs/amounts" }
      fixed_cost: { $ref: "#/$defs/amounts" }
    patternProperties:
      ^(echelon_holding_cost|lead_time|fixed_cost)_\d+$: { $ref: "#/$defs/amounts" }

  sweep:
    type: object
    additionalProperties: false
    required: [stages, demand_rate, backorder_cost]
    properties:
      name: { type: string }
      stages: { type: array, minItems: 1, items: { $ref: "#/$defs/stages" } }
      demand_rate: { $ref: "#/$defs/positive" }
      mean_order_size: { $ref: "#/$defs/size" }
      backorder_cost: { $ref: "#/$defs/positive" }
      echelon_holding_cost: { $ref: "#/$defs/positive" }
      lead_time: { $ref: "#/$defs/amount" }
      fixed_cost: { $ref: "#/$defs/amount" }
      total_echelon_holding_cost: { $ref: "#/$defs/positive" }
      total_lead_time: { $ref: "#/$defs/amount" }
      total_fixed_cost: { $ref: "#/$defs/amount" }

  sample:
    type: object
    additionalProperties: false
    required: [cases, seed, stages, demand_rate, echelon_holding_cost, lead_time, fixed_cost]
    properties:
      cases: { $ref: "#/$defs/count" }
      seed: { type: integer, minimum: 0 }
      trees: { type: boolean }
      stages: { type: array, minItems: 1, maxItems: 2, items: { $ref: "#/$defs/stages" } }
      demand_rate: { $ref: "#/$defs/positive_range" }
      mean_order_size: { type: array, minItems: 1, maxItems: 2, items: { $ref: "#/$defs/size" } }
      compound_share: { type: number, minimum: 0, maximum: 1 }
      backorder_cost: { $ref: "#/$defs/positive_range" }
      backorder_ratio: { $ref: "#/$defs/positive_range" }
      echelon_holding_cost: { $ref: "#/$defs/positive_range" }
      lead_time: { $ref: "#/$defs/range" }
      fixed_cost: { $ref: "#/$defs/range" }

  paper: # config/paper.yaml
    type: object
    additionalProperties: false
    required: [studies, simulation]
    properties:
      studies: { $ref: "#/$defs/studies" }
      simulation:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [name, study, customers]
          properties:
            name: { type: string }
            study: { type: string }
            customers: { $ref: "#/$defs/count" }
            first: { $ref: "#/$defs/count" }
            error_above: { $ref: "#/$defs/amount" }
            where: { type: array, items: { type: object, additionalProperties: {} } }
