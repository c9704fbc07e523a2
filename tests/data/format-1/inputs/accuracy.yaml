format: 1
kind: accuracy
seed: 2
instances: 2
nodes: 30
step_m: 1
lambda: 5e-4
repeats: 1
