# The trade between time and energy on every route in routes/.
# Paths start from this file. Results go to results/starter/ and results/report.html.
format: 1
kind: scenarios
routes: [../routes]
vehicles: [../vehicles/my-car.yaml, citroen-ami]

solvers: [exact]
lambda_count: 45
profile_routes: [pordoi]
