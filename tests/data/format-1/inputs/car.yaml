format: 1
name: every key
base: fiat-panda
mass_kg: 1200
payload_kg: 100
max_power_w: 60000
drag_coefficient: 0.3
frontal_area_m2: 2
rolling: 0.01
regen: 0.6
friction: 0.8
top_speed_kmh: 140
drivetrain_efficiency: 0.9
auxiliary_power_w: 400
battery_kwh: 30
