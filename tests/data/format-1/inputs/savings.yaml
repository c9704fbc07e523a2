format: 1
kind: savings
routes: [road.gpx]
vehicles: [fiat-500e]
style: road
step_m: 10
extra_time_percent: [10]
