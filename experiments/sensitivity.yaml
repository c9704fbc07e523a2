# What the saving over a careful driver depends on most.
format: 1
kind: plans
routes: [../routes/pordoi.gpx, ../routes/parma.gpx]
vehicle: tesla-model-3-2022
start_charge_percent: 70
draws: 400
seed: 1
sample:
  extra_time_percent: {uniform: [2, 10]}
  vehicle.regen: {uniform: [0.5, 0.9]}
  vehicle.drag_kg_per_m: {uniform: [0.5, 0.8]}
  vehicle.rolling: {uniform: [0.007, 0.012]}
  payload_kg: {uniform: [0, 400]}
  temperature_c: {uniform: [-5, 30]}
  max_jerk_mps3: {uniform: [0.4, 1.2]}
figures:
  - {name: regen, x: vehicle.regen, y: saving_over_careful_percent, colour: route}
  - {name: extra-time, x: extra_time_percent, y: saving_over_careful_percent, colour: route}
