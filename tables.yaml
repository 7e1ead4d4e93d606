# Tables 1 and 2 of Montemanni, Smith and Koul: all 533 cells, in about 15 minutes on 2 cores.
# The cells that reach their upper bound early leave their time to the others.
name: tables
seed: 1
time_per_instance: 2.8s
solvers: auto
instances:
  - preset: paper
