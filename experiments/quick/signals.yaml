format: 1
kind: signals
streets: 2
lights: 3
step_m: 5
vehicles: [tesla-model-3-2022]
spacings_m: [200, 400]
green_shares: [0.4, 0.6]
horizons_m: [200, 10000]
