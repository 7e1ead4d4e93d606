# The cells whose best known codes hang on a rare find, with the searches that suit them: about 20 minutes on
# 2 cores. Launch it with another seed and name each time, then refresh the catalogue (docs/catalogue.md).
name: hard-cells
seed: 1
repeats: 2
time_per_instance: 2m
instances:
  # Codes near the Plotkin bound, which are a few orbits of a small group.
  - &small {n: 13, d: 10, rc: true, solvers: {orbit: {few: 5}}}
  - {<<: *small, n: 14, d: 11, rc: [false, true]}
  - {<<: *small, n: 15, d: 11}
  - {<<: *small, n: 16, d: 13}
  - {<<: *small, n: 17, d: 13}
  # Codes that need one rare group of middling order.
  - &rare {n: 18, d: 13, rc: [false, true], solvers: [orbit]}
  - {<<: *rare, n: 14, d: 10, rc: true}
  - {<<: *rare, n: 25, d: 17}
  # Codes that need an additive code of a dimension that few symmetries give.
  - &additive {n: 20, d: 9, rc: [false, true], solvers: [linear]}
  - {<<: *additive, n: 26, d: 16}
  - {<<: *additive, n: 28, d: 13}
  - {<<: *additive, n: 30, d: 16}
