site_name: serial-inventory
theme: { name: readthedocs, highlightjs: false }
extra_css: [wide.css]
use_directory_urls: false # so that the site opens from a folder
validation: { omitted_files: warn, anchors: warn }
nav:
  - Start here: index.md
  - For researchers:
      - A small paper of your own: tutorial-researcher.md
      - The reproduction: reproduction.md
      - Expected results: expected/README.md
      - guides/studies.md
      - guides/building-blocks.md
      - guides/figures.md
      - guides/contracts.md
      - guides/python.md
      - guides/cluster.md
      - guides/module.md
  - For planners:
      - tutorial-planner.md
      - concepts.md
      - guides/sales.md
      - guides/forecasts.md
      - guides/rules.md
      - guides/timing.md
      - guides/networks.md
      - guides/erp.md
  - Reference:
      - reference/columns.md
      - reference/histories.md
      - reference/commands.md
      - reference/outputs.md
      - reference/config.md
      - reference/api.md
  - The mathematics:
      - mathematics/model.md
      - mathematics/algorithms.md
      - mathematics/timing.md
      - mathematics/distribution.md
      - mathematics/forecast.md
      - mathematics/contracts.md
  - The project:
      - audit.md
      - performance.md
      - architecture.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            heading_level: 3
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
