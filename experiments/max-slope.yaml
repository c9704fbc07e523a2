# The paper's values: gross weight, on wet asphalt, and half of the real drag.
format: 1
kind: max-slope
friction: 0.4
vehicles:
  - { name: Fiat 500e, power_w_per_kg: 51.2, drag_per_m: 2.923e-4, rolling: 0.007, top_speed_kmh: 130 }
  - { name: Fiat Panda, power_w_per_kg: 35.4, drag_per_m: 2.8681e-4, rolling: 0.011, top_speed_kmh: 130 }
  - { name: Citroën Ami, power_w_per_kg: 8, drag_per_m: 6.3733e-4, rolling: 0.013, top_speed_kmh: 45 }
