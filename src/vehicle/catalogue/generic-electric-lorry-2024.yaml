format: 1
description: An electric articulated lorry (truck), loaded to 40 t
class: lorry
mass_kg: 40000
empty_mass_kg: 20000
gross_mass_kg: 44000
max_power_w: 400000
top_speed_kmh: 90
drag_coefficient: 0.5
frontal_area_m2: 10.0
rolling: 0.0052
battery_kwh: 600
drivetrain_efficiency: 0.9
regen: 0.85
torque_loss_w_per_n2: 8.0e-6
rotating_mass_kg: 1000
max_regen_power_w: 400000
max_braking_power_w: 450000
auxiliary_power_w: 2500
heating_w_per_k: 150
cooling_w_per_k: 150
cold_rolling_per_k: 0.01
charging_curve: [[0, 400], [80, 400], [90, 260], [100, 60]]
plugs: [ccs1, ccs2, mcs]
sources:
  mass_kg, max_power_w, top_speed_kmh, drag_coefficient, frontal_area_m2, rolling, battery_kwh, drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, max_regen_power_w, max_braking_power_w, auxiliary_power_w, heating_w_per_k, cooling_w_per_k, cold_rolling_per_k, charging_curve: typical of its class; no one make, and not checked against a measurement
  plugs: typical of its class
  class: as it is built and used
  empty_mass_kg: typical; the maker of the eActros 600 gives it a payload of about 22 t
  gross_mass_kg: the maker's for the eActros 600
