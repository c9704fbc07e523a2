format: 1
description: A rigid diesel lorry (truck) of 12 t, loaded for deliveries
fuel: diesel
class: lorry
displacement_l: 7.7
mass_kg: 10730
empty_mass_kg: 7750
gross_mass_kg: 11900
max_power_w: 170000
top_speed_kmh: 90
drag_coefficient: 0.6
frontal_area_m2: 8.8
rolling: 0.0091
rotating_mass_kg: 320
max_braking_power_w: 150000
cooling_w_per_k: 250
cold_rolling_per_k: 0.01
sources:
  fuel, class, displacement_l, mass_kg, empty_mass_kg, gross_mass_kg, drag_coefficient, frontal_area_m2, rolling: those of the generic 12 t delivery lorry of the European Commission's VECTO, with its body and its usual load
  max_power_w: that lorry's 185 kW, less its gears and its auxiliaries
  top_speed_kmh, rotating_mass_kg, max_braking_power_w, cooling_w_per_k, cold_rolling_per_k: typical of its class, and not checked against a measurement
