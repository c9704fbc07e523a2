format: 1
description: Toyota Camry 2.5 XLE, a medium petrol saloon car
fuel: petrol
max_power_w: 151000
top_speed_kmh: 180
rotating_mass_kg: 49
cooling_w_per_k: 200
cold_rolling_per_k: 0.01
mass_kg: 1655
rolling: 0.0079
linear_drag_kg_per_s: 1.99
drag_kg_per_m: 0.719
drivetrain_efficiency: 0.423
auxiliary_power_w: 6320
spin_loss_j_per_m: 63
torque_loss_w_per_n2: 3.2e-3
power_loss_per_w: 2.0e-6
sources:
  fuel, max_power_w: the US EPA's test car list for 2022, which holds this car of 2018
  top_speed_kmh, rotating_mass_kg, spin_loss_j_per_m, power_loss_per_w, cooling_w_per_k, cold_rolling_per_k: typical
  mass_kg, rolling, linear_drag_kg_per_s, drag_kg_per_m, drivetrain_efficiency, auxiliary_power_w, torque_loss_w_per_n2: fitted, from that list's figures, to four cycles on Argonne National Laboratory's dynamometer, as NREL's FASTSim ships them
