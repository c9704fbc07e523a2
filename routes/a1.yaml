format: 1
title: A1 from Rioveggio to Barberino
speed_limit_kmh: 130
