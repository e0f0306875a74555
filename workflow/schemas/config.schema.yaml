$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config. Wherever a list is expected, one value stands for a list of one.
type: object
additionalProperties: false
required: [paper, studies, threads, fork_server, shard_size, plot]
properties:
  paper: { type: boolean }
  studies: { $ref: "#/$defs/studies" }
  threads: { $ref: "#/$defs/count" }
  fork_server: { type: boolean }
  pathvars: { type: object, additionalProperties: { type: string } } # Snakemake's own key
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
      cases_of: { type: string }
      history: { type: array, minItems: 1, items: { type: string } }
      history_columns:
        type: object
        additionalProperties: false
        properties:
          item: { type: string }
          date: { type: string }
          quantity: { type: string }
          location: { type: string }
          year: { type: string }
          month: { type: string }
      history_where: { type: array, items: { type: string } }
      history_missing: { type: array, items: { type: string } }
      history_period: { type: string }
      history_from: { type: string }
      history_until: { type: string }
      history_sheet: { type: string }
      history_dates: { enum: [dmy, mdy, ymd] }
      columns: { type: object, additionalProperties: { type: string } }
      set: { type: object, additionalProperties: { type: string } }
      decimal: { enum: [".", ","] }
      sheet: { type: string }
      encoding: { type: string }
      control: { enum: [echelon, local] }
      methods: { type: array, minItems: 1, items: { $ref: "#/$defs/method" } }
      by: { type: array, uniqueItems: true, items: { type: string } }
      benchmark: { enum: [optimum, bound, reallocated-bound] }
      gap: { type: number, share: true, minimum: 0, exclusiveMaximum: 1 } # a share may be written as a percentage
      time_limit: { type: number, exclusiveMinimum: 0 }
      shard_size: { $ref: "#/$defs/count" }
      threads: { $ref: "#/$defs/count" }

  method: # or just its function
    additionalProperties: false
    properties:
      name: { type: string }
      function: { description: "a built-in method, or module:function" }
      label: { type: string, minLength: 1 }
      parameters: { type: object, additionalProperties: {} }
      inputs: { type: array, items: { type: string } }

  # The fields of src/serial_inventory/model/fields.py are entered in these three when the schema is loaded.
  grid:
    type: object
    additionalProperties: false
    required: [stages]
    properties:
      name: { type: string }
      stages: { type: array, minItems: 1, uniqueItems: true, items: { $ref: "#/$defs/stages" } }
    patternProperties: {}

  sweep:
    type: object
    additionalProperties: false
    required: [stages]
    properties:
      name: { type: string }
      stages: { type: array, minItems: 1, items: { $ref: "#/$defs/stages" } }

  sample:
    type: object
    additionalProperties: false
    required: [cases, seed, stages]
    properties:
      cases: { $ref: "#/$defs/count" }
      seed: { type: integer, minimum: 0 }
      trees: { type: boolean }
      warehouse: { type: object, additionalProperties: false, properties: {} }
      stages: { type: array, minItems: 1, maxItems: 2, items: { $ref: "#/$defs/stages" } }
      compound_share: { type: number, minimum: 0, maximum: 1 }
      backorder_ratio: { type: array, minItems: 1, maxItems: 2, items: { type: number, exclusiveMinimum: 0 } }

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
            error_above: { type: number, minimum: 0 }
            where:
              type: array
              items:
                type: object
                properties: { backorder_cost: { type: number } }
                additionalProperties: { type: array, items: { type: number } }
