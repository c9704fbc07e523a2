format: 1
kind: scenarios
routes: [../../routes]
default_vehicle: paper-500e
style: limit
steps_m: [5]
solvers: [exact, dp]
lambda_count: 12
profile_routes: [monaco]
