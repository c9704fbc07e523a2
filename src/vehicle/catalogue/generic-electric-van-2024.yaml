format: 1
description: A large electric van of 3.5 t, half loaded
class: van
mass_kg: 3000
gross_mass_kg: 3500
max_power_w: 135000
top_speed_kmh: 130
drag_coefficient: 0.36
frontal_area_m2: 4.6
rolling: 0.009
battery_kwh: 68
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 1.0e-4
rotating_mass_kg: 90
max_regen_power_w: 70000
auxiliary_power_w: 350
heating_w_per_k: 130
cooling_w_per_k: 130
cold_rolling_per_k: 0.01
charging_curve: [[0, 104], [10, 115], [55, 115], [70, 78], [80, 55], [90, 34], [100, 9]]
plugs: [type1, type2, ccs1, ccs2]
max_ac_power_kw: 11
sources:
  mass_kg, max_power_w, top_speed_kmh, drag_coefficient, frontal_area_m2, rolling, battery_kwh, drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, max_regen_power_w, auxiliary_power_w, heating_w_per_k, cooling_w_per_k, cold_rolling_per_k, charging_curve: typical of its class; no one make, and not checked against a measurement
  plugs, max_ac_power_kw: typical, as sold in Europe and in North America
  class, gross_mass_kg: as it is built and used
