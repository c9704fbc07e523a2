format: 1
kind: accuracy
instances: 8
nodes: 500
