# The catalogue's 42 ready barcode sets: 6 to 12 letters, distance 3 to 5, GC 40-60% and no run over 2, under
# Hamming and Levenshtein distance. It takes about five minutes on 2 cores.
name: lab-sets
seed: 1
solvers: auto
time_per_instance: 10s
instances:
  - preset: lab
