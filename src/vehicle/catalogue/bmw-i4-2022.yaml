format: 1
description: BMW i4 eDrive40, a medium electric saloon car
mass_kg: 2268
road_load: {a_lbf: 33.9, b_lbf_per_mph: 0.034, c_lbf_per_mph2: 0.01668}
max_power_w: 250000
top_speed_kmh: 190
battery_kwh: 80.7
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.3e-04
rotating_mass_kg: 68
auxiliary_power_w: 250
max_regen_power_w: 115000
heating_w_per_k: 55
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 123], [8, 205], [25, 195], [50, 127], [80, 66], [90, 41], [100, 10]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: said to be the maker's, and not checked against a source
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs, and less with a heat pump
  charging_curve: typical shape, under the maker's peak power
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
