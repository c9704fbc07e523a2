format: 1
description: Volkswagen ID.4 Pro, a medium electric SUV
mass_kg: 2155
road_load: {a_lbf: 23.987, b_lbf_per_mph: 0.29124, c_lbf_per_mph2: 0.016006}
max_power_w: 150000
top_speed_kmh: 160
battery_kwh: 77
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.4e-04
rotating_mass_kg: 65
auxiliary_power_w: 250
max_regen_power_w: 85000
heating_w_per_k: 80
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 125], [30, 125], [70, 65], [80, 65], [100, 22]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  battery_kwh: Chargeprice's Open EV Data
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: measured for the ID.4 77 kWh of 2020, from Chargeprice's Open EV Data (MIT licence)
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
