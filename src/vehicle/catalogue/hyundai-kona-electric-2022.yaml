format: 1
description: Hyundai Kona Electric 64 kWh, a small electric SUV
mass_kg: 1814
road_load: {a_lbf: 24.859, b_lbf_per_mph: -0.20036, c_lbf_per_mph2: 0.023656}
top_speed_kmh: 167
max_power_w: 150000
battery_kwh: 64
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.7e-04
rotating_mass_kg: 54
auxiliary_power_w: 250
max_regen_power_w: 75000
heating_w_per_k: 80
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 70], [40, 77], [42, 70], [53, 71], [55, 57], [71, 58], [72, 38], [76, 38], [78, 25], [88, 25], [100, 8]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  max_power_w: said to be the maker's, and not checked against a source
  battery_kwh: Chargeprice's Open EV Data
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: measured for the Kona 64 kWh of 2020, from Chargeprice's Open EV Data (MIT licence)
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
