format: 1
description: Fiat 500e 42 kWh, a small electric city car
mass_kg: 1365
max_power_w: 87000
top_speed_kmh: 150
battery_kwh: 37.3
drag_coefficient: 0.311
frontal_area_m2: 2.15
rolling: 0.009
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 2.2e-04
rotating_mass_kg: 41
auxiliary_power_w: 250
max_regen_power_w: 50000
heating_w_per_k: 75
cooling_w_per_k: 105
cold_power_w_per_k: 20
cold_rolling_per_k: 0.01
charging_curve: [[0, 51], [8, 85], [25, 81], [50, 53], [80, 27], [90, 17], [100, 4]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  top_speed_kmh: the dataset “EVs - One Electric Vehicle Dataset” on Kaggle
  mass_kg, max_power_w, battery_kwh, drag_coefficient: said to be the maker's, with a driver, and not checked against a source
  frontal_area_m2, rolling: typical
  drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, auxiliary_power_w: typical, as fitted over all the electric cars in the EPA's list
  max_regen_power_w: typical
  heating_w_per_k, cooling_w_per_k, cold_power_w_per_k, cold_rolling_per_k: typical, after measured drives of a BMW i3 and two Nissan Leafs
  charging_curve: typical shape, under the maker's peak power
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
