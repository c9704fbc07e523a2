format: 1
description: Mini Cooper SE, a small electric car
mass_kg: 1588
road_load: {a_lbf: 27.4, b_lbf_per_mph: 0.431, c_lbf_per_mph2: 0.01495}
max_power_w: 135000
top_speed_kmh: 150
battery_kwh: 28.9
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.9e-04
rotating_mass_kg: 48
auxiliary_power_w: 250
max_regen_power_w: 55000
heating_w_per_k: 50
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 45], [10, 50], [55, 50], [70, 34], [80, 24], [90, 15], [100, 4]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs, and less with a heat pump
  charging_curve: typical shape, under the maker's peak power
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
