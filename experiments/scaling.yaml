format: 1
kind: scaling
seed: 1
instances: 30
nodes: [100, 1000, 10000, 100000, 1000000]
step_m: 0.2
lambda: 5e-4
repeats: 3
solvers: [exact, dp, conic]
budget_s: 120
