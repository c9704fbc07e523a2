# The paper does not give its λ for this experiment, so this is the one that it recommends.
format: 1
kind: accuracy
seed: 1
instances: 100
nodes: 2000
step_m: 0.2
lambda: 5e-4
repeats: 3
