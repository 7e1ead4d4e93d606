# The experiment of R. Montemanni, D. H. Smith and N. Koul, "Three metaheuristics for the construction of
# constant GC-content DNA codes": each cell gets the solver that the paper credits with it.
#
# This is months of CPU time: check it with --dry-run first.
# The time for VNS is the paper's. Its times for SA and EA are illegible in our copy, so both get 30,000 s,
# a figure that appears in the damaged list.
name: paper
seed: 1
time_per_instance: 30000s
# Our additions to the three methods are switched off: renewal, noise, focus, and the limit on ties. Without
# renewal a pool word keeps its GC pattern until it fits, so the pools are made large.
solvers:
  ea: {renewal: 0, pools: 256, pool_size: 32}
instances:
  - preset: paper
    n: 4..20
    time_per_instance: 100000s
    solvers:
      # Steps take about 20 ms, so the first turns last the paper's 500, 2000, 200 and 1000 s.
      vns:
        seed_building_steps: 25000
        clique_search_steps: 100000
        hybrid_search_steps: 10000
        iterated_greedy_steps: 50000
        seed_building_length: 15
        noise: 0
  - {preset: paper, n: 21..30, solvers: {sa: {focus: 0, ties: 96}}}
  # The cells that the paper marks E. A later item replaces an earlier one.
  - {preset: paper, n: 7, d: 4, rc: false}
  - {preset: paper, n: 10, d: 4, rc: false}
  - {preset: paper, n: 11, d: 3, rc: true}
  - {preset: paper, n: 12, d: 5, rc: false}
  - {preset: paper, n: 12, d: 4, rc: true}
  - {preset: paper, n: 16, d: 7, rc: false}
  - {preset: paper, n: 17, d: 7..8, rc: false}
  - {preset: paper, n: 18, d: 7..8, rc: false}
  - {preset: paper, n: 19, d: 8..9, rc: false}
  - {preset: paper, n: 20, d: 9, rc: false}
  - {preset: paper, n: 21, d: 13}
  - {preset: paper, n: 22, d: 13}
  - {preset: paper, n: 23, d: 13}
  - {preset: paper, n: 24, d: 13..14}
  - {preset: paper, n: 25, d: 13..17}
  - {preset: paper, n: 26, d: 13..16}
  - {preset: paper, n: 27, d: 13..16}
  - {preset: paper, n: 28, d: 13..16}
  - {preset: paper, n: 29, d: 13..17}
  - {preset: paper, n: 30, d: 13..16}
