format: 1
kind: signals
seed: 1
streets: 8
lights: 6
speed_limit_kmh: 50
style: road
vehicles: [tesla-model-3-2022, toyota-corolla-2022, generic-electric-bus-2024]
spacings_m: [200, 400, 800]
green_shares: [0.35, 0.5, 0.65]
horizons_m: [100, 300, 1000, 10000]
