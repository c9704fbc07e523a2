format: 1
description: A diesel articulated lorry (truck), loaded to 40 t
fuel: diesel
class: lorry
mass_kg: 40000
empty_mass_kg: 14600
gross_mass_kg: 40000
max_power_w: 330000
top_speed_kmh: 90
drag_coefficient: 0.55
frontal_area_m2: 10.0
rolling: 0.0055
drivetrain_efficiency: 0.547
running_loss_w: 18400
spin_loss_j_per_m: 579
torque_loss_w_per_n2: 1.5e-6
power_loss_per_w: 1.39e-6
rotating_mass_kg: 1000
max_braking_power_w: 450000
auxiliary_power_w: 24500
cooling_w_per_k: 250
cold_rolling_per_k: 0.01
sources:
  fuel, mass_kg, max_power_w, top_speed_kmh, drag_coefficient, frontal_area_m2, rolling, rotating_mass_kg, max_braking_power_w, cooling_w_per_k, cold_rolling_per_k: typical of its class; no one make, and not checked against a measurement
  drivetrain_efficiency, running_loss_w, spin_loss_j_per_m, torque_loss_w_per_n2, power_loss_per_w, auxiliary_power_w: fitted to the maps of the engine and the gears of VECTO's generic long-haul lorry, in the best gear
  class: as it is built and used
  empty_mass_kg, gross_mass_kg: those of the generic long-haul lorry of the European Commission's VECTO
