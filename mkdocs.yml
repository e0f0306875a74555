site_name: serial-inventory
theme: { name: readthedocs, highlightjs: false }
extra_css: [wide.css]
use_directory_urls: false # so that the site opens from a folder
validation: { omitted_files: warn, anchors: warn }
nav:
  - Start here: index.md
  - Learn:
      - From a sales export to your ERP system: tutorial-planner.md
      - A small paper of your own: tutorial-researcher.md
      - The ideas, and what to choose: concepts.md
  - Use:
      - Chain files and commands: chain-files.md
      - Sales histories and replay: sales.md
      - Backtests and forecasts: forecasts.md
      - Odoo and ERPNext: erp.md
      - Lot rules, costs per order, targets and local control: rules.md
      - Review periods and late deliveries: timing.md
      - Assemblies: assembly.md
      - Distribution networks: distribution.md
      - Python: python.md
      - Studies: studies.md
      - Building blocks of a method: building-blocks.md
      - Figures and tables: figures.md
      - Clusters: cluster.md
      - In your own workflow: module.md
  - Look up:
      - API reference: reference.md
      - The model: model.md
      - The reproduction: reproduction.md
      - Expected results: expected/README.md
      - Algorithms: algorithms.md
      - The audit: audit.md
      - Performance: performance.md
      - Architecture: architecture.md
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
