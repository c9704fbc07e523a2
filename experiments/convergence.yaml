# How time and energy converge as the step shrinks. `null` is the graded grid that ecopace chooses itself.
format: 1
kind: plans
routes: [../routes/pordoi.gpx]
vehicles: [tesla-model-3-2022, toyota-corolla-2022]

sweep:
  step_m: [0.125, 0.25, 0.5, 1, 2, 4, 8, null]
figures:
  - {name: time, x: step_m, y: time_s, colour: vehicle}
  - {name: energy, x: step_m, y: energy_kwh, panel: vehicle}
