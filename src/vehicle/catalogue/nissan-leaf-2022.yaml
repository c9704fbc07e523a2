format: 1
description: Nissan Leaf 40 kWh, a compact electric car
mass_kg: 1758
road_load: {a_lbf: 25.89, b_lbf_per_mph: 0.3449, c_lbf_per_mph2: 0.01945}
max_power_w: 110000
top_speed_kmh: 144
battery_kwh: 39
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.7e-04
rotating_mass_kg: 53
auxiliary_power_w: 250
max_regen_power_w: 45000
heating_w_per_k: 80
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 41], [62, 45], [65, 36], [100, 15]]
plugs: [type1, type2, chademo]
adapters: [ccs2]
max_ac_power_kw: 6.6
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: measured for the Leaf 40 kWh of 2018, from Chargeprice's Open EV Data (MIT licence)
  plugs, max_ac_power_kw: the OpenEV Data dataset's Leaf of 2023, and Type 2 as sold in Europe
  adapters: not Nissan's; sold by others, as osexpert/ccs32clara-chademo describes
