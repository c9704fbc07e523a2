format: 1
title: Every key
vehicle: car.yaml
style: limit
speed_limit_kmh: 72
limits:
  - { from_km: 0.5, to_km: 1, kmh: 36 }
stops:
  - { at_km: 2, wait_s: 30 }
track: 1
segment: 1
