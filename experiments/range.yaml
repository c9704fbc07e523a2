# How far a battery lasts on a motorway, over the weather and the load.
format: 1
kind: plans
routes: [../routes/a1.gpx]
vehicle: volkswagen-id4-2022
sweep:
  speed_limit_kmh: [90, 110, 130]
draws: 200
seed: 1
sample:
  temperature_c: {normal: [10, 8]}
  payload_kg: {uniform: [0, 400]}
  wind: {choice: ["20:head", "10:head", "0:head", "10:tail", "20:tail"]}
figures:
  - {name: temperature, x: temperature_c, y: range_km, colour: speed_limit_kmh}
  - {name: range, y: range_km, colour: speed_limit_kmh}
  - {name: speed, x: speed_limit_kmh, y: range_km}
