format: 1
description: Toyota RAV4 2.5, a medium petrol SUV
fuel: petrol
mass_kg: 1644
max_power_w: 151000
road_load: {a_lbf: 24.472, b_lbf_per_mph: 0.25313, c_lbf_per_mph2: 0.021889}
top_speed_kmh: 190
rotating_mass_kg: 49
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
drivetrain_efficiency: 0.438
auxiliary_power_w: 7140
spin_loss_j_per_m: 71
torque_loss_w_per_n2: 0.004258
power_loss_per_w: 1.982e-6
sources:
  fuel, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
  drivetrain_efficiency, auxiliary_power_w, spin_loss_j_per_m: fitted to its own city and highway tests in that list, and held near typical values
  torque_loss_w_per_n2, power_loss_per_w: typical of an engine, as fitted over that list
