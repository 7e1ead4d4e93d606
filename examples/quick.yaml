# A first campaign of 12 cells. It names one solver, so that it ends within a minute even before that is compiled.
name: quick
seed: 1
time_per_instance: 1s
solvers: [linear]
instances:
  - {n: 22..24, d: 13..14, rc: [false, true]}
