format: 1
kind: sizing
routes: [../../routes/long/modelled-1.csv]
batteries_kwh: [40, 80]
charger_powers_kw: [50]
step_m: 200
