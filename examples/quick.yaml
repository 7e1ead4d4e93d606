# A first campaign: 12 cells, done within a minute even while the solvers still have to be compiled.
name: quick
seed: 1
time_per_instance: 1s
solvers: [sa, ea]
instances:
  - {n: 8..10, d: 6..7, rc: [false, true]}
