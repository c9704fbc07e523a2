format: 1
kind: savings
routes: [../routes]
vehicles: [fiat-500e, tesla-model-3-2022, toyota-corolla-2022, generic-diesel-lorry-2024]
style: road
step_m: 1
extra_time_percent: [5, 10, 25]
