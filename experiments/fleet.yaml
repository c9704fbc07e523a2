# `make fleet` generates the routes first.
format: 1
kind: savings
routes: [../target/fleet-routes]
vehicles: [tesla-model-3-2022, generic-electric-van-2024, toyota-corolla-2022]
temperatures_c: [20, -5]
extra_time_percent: [5]
style: road
step_m: 20
