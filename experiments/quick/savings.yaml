format: 1
kind: savings
routes: [../../routes]
vehicles: [fiat-500e, truck-40t]
step_m: 5
