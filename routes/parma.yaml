format: 1
title: Streets of Parma
speed_limit_kmh: 50
