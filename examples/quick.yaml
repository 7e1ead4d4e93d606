# A first campaign of 12 cells. It names one solver, so that it ends within a minute even before that is compiled.
name: quick
seed: 1
time_per_instance: 1s
solvers: [sa]
instances:
  - {n: 24..26, d: 17..18, rc: [false, true]}
