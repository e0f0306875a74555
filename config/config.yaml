# Defaults. Override any of them with `--configfile my.yaml` or `--config key=value`.

paper: true # run the paper's studies, tables, figures and report
studies: {} # your own; see docs/guides/studies.md

fork_server: true # load the libraries once for all local jobs; the results are the same without it
threads: 1 # joblib workers per shard
shard_size: # cases per job
  stochastic: 5000
  deterministic: 3645000

plot:
  width: 3.4 # inches: one column of a journal
  font: STIXGeneral
  font_size: 9
  formats: [pdf, png]
  dpi: 300
