format: 1
description: Volkswagen Jetta 1.5 TSI, a compact petrol saloon car
fuel: petrol
mass_kg: 1474
max_power_w: 118000
road_load: {a_lbf: 20.65, b_lbf_per_mph: 0.1358, c_lbf_per_mph2: 0.01644}
top_speed_kmh: 200
rotating_mass_kg: 44
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
drivetrain_efficiency: 0.423
auxiliary_power_w: 6130
spin_loss_j_per_m: 61
torque_loss_w_per_n2: 0.004749
power_loss_per_w: 2.546e-6
sources:
  fuel, mass_kg, max_power_w, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh, rotating_mass_kg, cooling_w_per_k, cold_rolling_per_k: typical
  drivetrain_efficiency, auxiliary_power_w, spin_loss_j_per_m: fitted to its own city and highway tests in that list, and held near typical values
  torque_loss_w_per_n2, power_loss_per_w: typical of an engine, as fitted over that list
