format: 1
kind: plans
routes: [../../routes/monaco.gpx]
sweep:
  vehicle.regen: [0.5, 0.8]
draws: 4
sample:
  payload_kg: {uniform: [0, 300]}
