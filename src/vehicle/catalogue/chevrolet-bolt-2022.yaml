format: 1
description: Chevrolet Bolt EV, a small electric car
mass_kg: 1758
road_load: {a_lbf: 30.51, b_lbf_per_mph: 0.0152, c_lbf_per_mph2: 0.02151}
max_power_w: 149000
top_speed_kmh: 148
battery_kwh: 65
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.7e-04
rotating_mass_kg: 53
auxiliary_power_w: 250
max_regen_power_w: 70000
heating_w_per_k: 80
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 55], [56, 38], [68, 24], [85, 16], [100, 1]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: said to be the maker's, and not checked against a source
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: measured for the Bolt of 2017, with its last point raised from 0, from Chargeprice's Open EV Data (MIT licence)
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
