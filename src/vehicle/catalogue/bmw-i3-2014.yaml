format: 1
description: BMW i3 60 Ah, a small electric car
max_power_w: 125000
top_speed_kmh: 150
battery_kwh: 18.8
rotating_mass_kg: 40
max_regen_power_w: 52000
mass_kg: 1481
rolling: 0.0119
linear_drag_kg_per_s: 0.04
drag_kg_per_m: 0.683
drivetrain_efficiency: 0.895
regen: 0.903
torque_loss_w_per_n2: 1.5e-4
auxiliary_power_w: 352
cold_rolling_per_k: 0.0148
cold_power_w_per_k: 29
heating_w_per_k: 138
cooling_w_per_k: 173
charging_curve: [[0, 43], [30, 47], [33, 44], [62, 44], [100, 3]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 7.4
sources:
  top_speed_kmh: 93 mph, by Green Car Reports
  battery_kwh: Chargeprice's Open EV Data
  max_power_w: said to be the maker's, and not checked against a source
  rotating_mass_kg, max_regen_power_w: typical
  mass_kg, rolling, linear_drag_kg_per_s, drag_kg_per_m, drivetrain_efficiency, regen, torque_loss_w_per_n2, auxiliary_power_w, cold_rolling_per_k, cold_power_w_per_k, heating_w_per_k, cooling_w_per_k: fitted to 29 drives from the Technical University of Munich, “Battery and Heating Data in Real Driving Cycles”
  charging_curve: measured for the i3 60 Ah, from Chargeprice's Open EV Data (MIT licence)
  plugs: typical, as sold in Europe and in North America
  max_ac_power_kw: that of the i3 60 Ah in Chargeprice's Open EV Data (MIT licence)
