format: 1
description: A large diesel van of 3.5 t, half loaded
fuel: diesel
class: van
displacement_l: 2.2
mass_kg: 2850
empty_mass_kg: 2200
gross_mass_kg: 3500
max_power_w: 114000
top_speed_kmh: 150
drag_coefficient: 0.36
frontal_area_m2: 4.6
rolling: 0.009
rotating_mass_kg: 90
cooling_w_per_k: 250
cold_rolling_per_k: 0.01
sources:
  fuel, displacement_l, max_power_w, empty_mass_kg: those of a Ford Transit of 3.5 t, as the trade press gives them
  drag_coefficient, frontal_area_m2, rolling, rotating_mass_kg: as in generic-electric-van-2024
  mass_kg, top_speed_kmh, cooling_w_per_k, cold_rolling_per_k: typical of its class, and not checked against a measurement
  class, gross_mass_kg: as it is built and used
