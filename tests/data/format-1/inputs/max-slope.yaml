format: 1
kind: max-slope
friction: 0.4
vehicles:
  - { name: car, power_w_per_kg: 50, drag_per_m: 3e-4, rolling: 0.01, top_speed_kmh: 20 }
