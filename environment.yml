# For conda users. `make` installs the exact versions in requirements.lock instead.
name: serial-inventory
channels: [conda-forge]
dependencies:
  - python>=3.11
  - babel>=2.12
  - chardet>=7
  - jinja2>=3.1
  - joblib>=1.5
  - jsonschema>=4.20
  - markupsafe>=2.1.2
  - matplotlib-base>=3.9 # `matplotlib` would bring Qt
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=2.2
  - pyarrow>=17
  - python-calamine>=0.3
  - pyyaml>=6
  - scipy>=1.13
  - tqdm>=4.66
  - xlrd>=2.0.1
  - yte>=1.5.5
  - pip
  - pip: # conda-forge has no Snakemake
      - snakemake>=9.23.1,<10
      - snakemake-interface-logger-plugins>=2
