format: 1
description: Honda Civic 1.5 turbo, a compact petrol car
fuel: petrol
mass_kg: 1531
max_power_w: 134000
road_load: {a_lbf: 37.8, b_lbf_per_mph: -0.3496, c_lbf_per_mph2: 0.0221}
top_speed_kmh: 200
rotating_mass_kg: 46
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
drivetrain_efficiency: 0.411
auxiliary_power_w: 5220
spin_loss_j_per_m: 52
torque_loss_w_per_n2: 0.004572
power_loss_per_w: 2.235e-6
sources:
  fuel, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
  drivetrain_efficiency, auxiliary_power_w, spin_loss_j_per_m: fitted to its own city and highway tests in that list, and held near typical values
  torque_loss_w_per_n2, power_loss_per_w: typical of an engine, as fitted over that list
