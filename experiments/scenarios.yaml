# As in the paper: its Fiat 500e at the limit of its tyres, from rest to rest.
# A route's own YAML file may name another vehicle or style.
format: 1
kind: scenarios
routes: [../routes]
default_vehicle: paper-500e
default_style: limit
steps_m: [1]
solvers: [exact, dp]
lambda_count: 45
profile_routes: [monaco]
profile_lambdas: [0, 5e-5, 5e-4, 5e-3, 0.2]
