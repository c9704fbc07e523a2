format: 1
kind: scaling
instances: 3
nodes: [100, 1000, 10000]
budget_s: 2
