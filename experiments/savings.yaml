format: 1
kind: savings
routes: [../routes]
vehicles: [fiat-500e, fiat-panda, citroen-ami, truck-40t]
style: road
step_m: 1
extra_time_percent: [5, 10, 25]
