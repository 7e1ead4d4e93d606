# The cells where a run of tables.yaml most often ends below a published value, with the searches that suit
# them. Launch it with another seed and name each time, then refresh the catalogue (docs/catalogue.md).
name: hard-cells
seed: 1
instances:
  # Small codes with little symmetry: long hops and tabu searches under small groups.
  - n: 6
    d: 3
    rc: true
    solvers: {orbit: {max_order: 4, explore: 0.3}, vns: {}}
    repeats: 4
    time_per_instance: 3m
  - &small
    n: 15
    d: 11
    rc: true
    solvers: {orbit: {max_order: 8, explore: 0.3}}
    repeats: 4
    time_per_instance: 2m
  - {<<: *small, n: 17, d: 13}
  - {<<: *small, n: 19, d: 15, rc: false}
  # Codes that hang on a rare large group: many short races.
  - &rare
    n: 14
    d: [7, 10]
    rc: true
    solvers: {orbit: {explore: 0.8, polish: 0.1}}
    repeats: 4
    time_per_instance: 1m
  - {<<: *rare, n: 18, d: 13, rc: [false, true]}
