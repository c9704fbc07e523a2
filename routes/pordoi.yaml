format: 1
title: Passo Pordoi
speed_limit_kmh: 90
