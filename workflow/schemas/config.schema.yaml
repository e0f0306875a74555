$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config. Wherever a list is expected, one value stands for a list of one.
type: object
additionalProperties: false
required: [paper, studies, threads, fork_server, shard_size, plot]
properties:
  paper: { type: boolean, description: "whether to run the paper's studies, tables, figures and report" }
  studies: { $ref: "#/$defs/studies", description: "your own, by name" }
  threads: { $ref: "#/$defs/count", description: "joblib workers per job; they pay only in long shards" }
  fork_server: { type: boolean, description: "on Linux, load the libraries once for all local jobs" }
  pathvars: { type: object, additionalProperties: { type: string }, description: "the folders `results` and `logs`" } # Snakemake's own key
  shard_size:
    description: "cases per job, for `stochastic` and `deterministic` studies"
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
      width: { type: number, minimum: 2, maximum: 20, description: "in inches; 3.4 is one column of a journal" }
      font: { type: string, description: "any installed family" }
      font_size: { type: number, minimum: 4, maximum: 36, description: "in points" }
      formats: { type: array, minItems: 1, uniqueItems: true, items: { enum: [pdf, png, svg, eps] }, description: "of `pdf`, `png`, `svg` and `eps`; PNG is always written" }
      dpi: { type: integer, minimum: 50, maximum: 1200, description: "of the PNG" }

$defs:
  count: { type: integer, minimum: 1 }
  stages: { type: integer, minimum: 1, maximum: 256 }

  studies: { type: object, additionalProperties: { $ref: "#/$defs/study" } }

  study:
    type: object
    additionalProperties: false
    required: [methods]
    properties:
      title: { type: string, description: "for its report" }
      model: { enum: [stochastic, deterministic], description: "`deterministic` takes one `grid`, and the methods of `lot_sizes`" }
      grid: { type: array, minItems: 1, items: { $ref: "#/$defs/grid" }, description: "for each N in `stages`, every combination of all stages' values; `fixed_cost_2` sets one stage. It may be a list of named blocks." }
      sweep: { type: array, minItems: 1, items: { $ref: "#/$defs/sweep" }, description: "likewise, with identical stages, which share `total_fixed_cost` and the like" }
      sample: { $ref: "#/$defs/sample", description: "`cases` draws from `seed`. A range `[low, high]` is log-uniform, or uniform if it starts at 0 or counts `stages`." }
      file: { type: string, description: "the chains of a chain file" }
      cases_of: { type: string, description: "the cases of another study" }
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
      methods: { type: array, minItems: 1, items: { $ref: "#/$defs/method" }, description: "names, or mappings with the keys below" }
      by: { type: array, uniqueItems: true, items: { type: string }, description: "the factors to break errors down by; by default all that vary, and `[]` for none" }
      benchmark: { enum: [optimum, bound, reallocated-bound], description: "`optimum`, the default, `bound` or `reallocated-bound`" }
      gap: { type: number, share: true, minimum: 0, exclusiveMaximum: 1, description: "at which a search may stop" } # a share may be written as a percentage
      time_limit: { type: number, exclusiveMinimum: 0, description: "in seconds, for each case" }
      shard_size: { $ref: "#/$defs/count", description: "its own" }
      threads: { $ref: "#/$defs/count", description: "its own" }

  method: # or just its function
    additionalProperties: false
    properties:
      name: { type: string, description: "the prefix of its columns; default: the function" }
      function: { description: "a built-in method, or module:function" }
      label: { type: string, minLength: 1, description: "any text, for tables and figures" }
      parameters: { type: object, additionalProperties: {}, description: "keyword arguments; numbers and booleans unless quoted" }
      inputs: { type: array, items: { type: string }, description: "the files that it reads, so that a change calls it again" }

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
