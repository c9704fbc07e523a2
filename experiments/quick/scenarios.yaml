format: 1
kind: scenarios
routes: [../../routes]
style: limit
steps_m: [5]
solvers: [exact, dp]
lambda_count: 12
profile_routes: [monaco]
