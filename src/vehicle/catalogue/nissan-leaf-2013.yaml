format: 1
description: Nissan Leaf 24 kWh, a compact electric car
max_power_w: 80000
top_speed_kmh: 144
battery_kwh: 21
rotating_mass_kg: 53
mass_kg: 1565
rolling: 0.00855
linear_drag_kg_per_s: 2.65
drag_kg_per_m: 0.612
drivetrain_efficiency: 0.922
regen: 0.789
torque_loss_w_per_n2: 2.9e-4
max_regen_power_w: 49000
max_regen_force_n: 3800
auxiliary_power_w: 68
cold_rolling_per_k: 0.023
cold_power_w_per_k: 32
heating_w_per_k: 50
cooling_w_per_k: 70
charging_curve: [[0, 40], [22, 46], [100, 10]]
plugs: [type1, chademo]
max_ac_power_kw: 6.6
sources:
  max_power_w: Nissan's figure, as reviews of the 2013 car quote it
  battery_kwh: a typical usable share of its 24 kWh when new
  top_speed_kmh, rotating_mass_kg, plugs: as in nissan-leaf-2022
  mass_kg, rolling, linear_drag_kg_per_s, drag_kg_per_m, drivetrain_efficiency, regen, torque_loss_w_per_n2, max_regen_power_w, max_regen_force_n, auxiliary_power_w, cold_rolling_per_k, cold_power_w_per_k, heating_w_per_k, cooling_w_per_k: fitted to 79 drives of two cars around Ann Arbor, with no heights, from the Vehicle Energy Dataset (Oh, LeBlanc and Peng, 2020)
  charging_curve: measured for the Leaf 24 kWh of 2011, from Chargeprice's Open EV Data (MIT licence)
  max_ac_power_kw: the rating of the stronger of its two chargers, from the same
