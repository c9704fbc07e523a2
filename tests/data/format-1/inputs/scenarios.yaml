format: 1
kind: scenarios
routes: [road.gpx]
vehicles: [car.yaml]
style: road
steps_m: [10]
solvers: [exact]
lambda_count: 4
lambdas: [0, 5e-4]
profile_routes: [road]
profile_lambdas: [0]
