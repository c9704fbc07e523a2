format: 1
description: Tesla Model 3 RWD, a medium electric saloon car
mass_kg: 1928
road_load: {a_lbf: 37.17, b_lbf_per_mph: 0.047, c_lbf_per_mph2: 0.0144}
max_power_w: 192000
top_speed_kmh: 225
battery_kwh: 57.5
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.6e-04
rotating_mass_kg: 58
auxiliary_power_w: 250
max_regen_power_w: 75000
heating_w_per_k: 50
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 130], [52, 149], [60, 110], [100, 12]]
plugs: [type2, ccs2, nacs, tesla]
adapters: [type1, ccs1]
max_ac_power_kw: 11
sources:
  mass_kg, road_load, max_power_w: the US EPA's test car list for 2022, at its test weight, which includes 136 kg of load
  top_speed_kmh: that of the Standard Range Plus, in the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  battery_kwh: typical usable size for this version
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs, and less with a heat pump
  charging_curve: measured for the Model 3 SR+, from Chargeprice's Open EV Data (MIT licence)
  plugs, adapters, max_ac_power_kw: typical of the make, as sold in Europe and in North America
