format: 1
description: Chevrolet Colorado 2.8 2WD, a medium diesel pickup
fuel: diesel
displacement_l: 2.8
mass_kg: 2155
max_power_w: 135000
road_load: {a_lbf: 32.65, b_lbf_per_mph: 0.5184, c_lbf_per_mph2: 0.02857}
top_speed_kmh: 158
rotating_mass_kg: 65
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
sources:
  fuel, displacement_l, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
