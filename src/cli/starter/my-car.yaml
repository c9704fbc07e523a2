# A small electric car. The values are examples: put in your own.
format: 1
name: my-car
mass_kg: 1400
payload_kg: 150
max_power_w: 87000
drag_coefficient: 0.31
frontal_area_m2: 2.1
rolling: 0.009
regen: 0.7
top_speed_kmh: 150
drivetrain_efficiency: 0.9
auxiliary_power_w: 500
battery_kwh: 37
