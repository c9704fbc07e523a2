format: 1
description: Ford Transit Connect 2.0, a small petrol van
fuel: petrol
class: van
mass_kg: 1814
max_power_w: 126000
road_load: {a_lbf: 26.13, b_lbf_per_mph: 0.0741, c_lbf_per_mph2: 0.02706}
top_speed_kmh: 165
rotating_mass_kg: 54
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
drivetrain_efficiency: 0.413
auxiliary_power_w: 8270
spin_loss_j_per_m: 83
torque_loss_w_per_n2: 0.003859
power_loss_per_w: 2.381e-6
sources:
  fuel, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
  drivetrain_efficiency, auxiliary_power_w, spin_loss_j_per_m: fitted to its own city and highway tests in that list, and held near typical values
  torque_loss_w_per_n2, power_loss_per_w: typical of an engine, as fitted over that list
  class: as it is built and used
