# The soonest arrival on long trips, by battery, charger and temperature.
format: 1
kind: sizing
routes: [../routes/long]
vehicles: [volkswagen-id4-2022]
batteries_kwh: [30, 45, 60, 80, 100]
battery_kg_per_kwh: 6
charger_powers_kw: [22, 50, 150]
charger_spacing_km: 40
charger_wait_s: 300
temperatures_c: [20, -10]
reserves_percent: [10]
style: road
step_m: 20
