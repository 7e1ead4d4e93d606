# Every cell with 3 <= d <= n and 4 <= n <= 30, with and without RC: 810 cells, within 30 minutes on 2 cores.
# The paper leaves out the 277 whose codes are too large to list. Those are counted; see docs/certificates.md.
name: full-tables
seed: 1
solvers: auto
instances:
  - {preset: full, time_per_instance: 4s}
  - {preset: paper, time_per_instance: 2.4s}
