format: 1
description: An electric city bus of 12 m, with 40 passengers
class: bus
mass_kg: 16500
empty_mass_kg: 13780
gross_mass_kg: 18000
max_power_w: 250000
top_speed_kmh: 80
drag_coefficient: 0.65
frontal_area_m2: 8.0
rolling: 0.008
battery_kwh: 350
drivetrain_efficiency: 0.88
regen: 0.82
torque_loss_w_per_n2: 2.0e-5
rotating_mass_kg: 600
max_regen_power_w: 180000
auxiliary_power_w: 3500
heating_w_per_k: 600
cooling_w_per_k: 700
cold_rolling_per_k: 0.01
charging_curve: [[0, 150], [85, 150], [100, 40]]
plugs: [ccs1, ccs2]
sources:
  mass_kg, max_power_w, top_speed_kmh, drag_coefficient, frontal_area_m2, rolling, battery_kwh, drivetrain_efficiency, regen, torque_loss_w_per_n2, rotating_mass_kg, max_regen_power_w, auxiliary_power_w, heating_w_per_k, cooling_w_per_k, cold_rolling_per_k, charging_curve: typical of its class; no one make, and not checked against a measurement
  plugs: typical of its class
  class: as it is built and used
  empty_mass_kg: less 40 passengers of 68 kg, the figure of the EU's Directive 97/27
  gross_mass_kg: the limit for two axles of the EU's Directive 96/53, before its allowances for buses
