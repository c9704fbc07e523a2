format: 1
description: Kia EV6 Long Range RWD, a medium electric car
mass_kg: 2041
road_load: {a_lbf: 23.313, b_lbf_per_mph: 0.11939, c_lbf_per_mph2: 0.022206}
max_power_w: 168000
top_speed_kmh: 185
battery_kwh: 74
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.5e-04
rotating_mass_kg: 61
auxiliary_power_w: 250
max_regen_power_w: 85000
heating_w_per_k: 80
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 184], [10, 230], [50, 223], [80, 120], [90, 58], [100, 14]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: said to be the maker's, and not checked against a source
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: typical shape, under the maker's peak power
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
