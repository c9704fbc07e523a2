format: 1
kind: scaling
seed: 2
instances: 1
nodes: [20, 40]
step_m: 1
lambda: 5e-4
repeats: 1
solvers: [exact]
budget_s: 60
