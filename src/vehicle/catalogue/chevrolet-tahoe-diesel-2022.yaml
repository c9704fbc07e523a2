format: 1
description: Chevrolet Tahoe 3.0 2WD, a large diesel car, an SUV
fuel: diesel
displacement_l: 3.0
mass_kg: 2722
max_power_w: 207000
road_load: {a_lbf: 31.3, b_lbf_per_mph: 0.7358, c_lbf_per_mph2: 0.03019}
top_speed_kmh: 180
rotating_mass_kg: 82
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
sources:
  fuel, displacement_l, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
