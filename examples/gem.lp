\ A cut gem with 33 facets, made for pictures: smm solve examples/gem.lp --plot gem.svg
\ It stands on its tip at the origin, and the objective points at a corner of its table.
Maximize
 light: 0.2 x - 0.3 y + z
Subject To
 pavilion1: x - 0.9 z <= 0
 pavilion2: 0.707 x + 0.707 y - 0.9 z <= 0
 pavilion3: y - 0.9 z <= 0
 pavilion4: - 0.707 x + 0.707 y - 0.9 z <= 0
 pavilion5: - x - 0.9 z <= 0
 pavilion6: - 0.707 x - 0.707 y - 0.9 z <= 0
 pavilion7: - y - 0.9 z <= 0
 pavilion8: 0.707 x - 0.707 y - 0.9 z <= 0
 girdle1: x <= 4.2
 girdle2: 0.707 x + 0.707 y <= 4.2
 girdle3: y <= 4.2
 girdle4: - 0.707 x + 0.707 y <= 4.2
 girdle5: - x <= 4.2
 girdle6: - 0.707 x - 0.707 y <= 4.2
 girdle7: - y <= 4.2
 girdle8: 0.707 x - 0.707 y <= 4.2
 crown1: x + 0.9 z <= 9.3
 crown2: 0.707 x + 0.707 y + 0.9 z <= 9.3
 crown3: y + 0.9 z <= 9.3
 crown4: - 0.707 x + 0.707 y + 0.9 z <= 9.3
 crown5: - x + 0.9 z <= 9.3
 crown6: - 0.707 x - 0.707 y + 0.9 z <= 9.3
 crown7: - y + 0.9 z <= 9.3
 crown8: 0.707 x - 0.707 y + 0.9 z <= 9.3
 star1: 0.924 x + 0.383 y + 1.7 z <= 14.95
 star2: 0.383 x + 0.924 y + 1.7 z <= 14.95
 star3: - 0.383 x + 0.924 y + 1.7 z <= 14.95
 star4: - 0.924 x + 0.383 y + 1.7 z <= 14.95
 star5: - 0.924 x - 0.383 y + 1.7 z <= 14.95
 star6: - 0.383 x - 0.924 y + 1.7 z <= 14.95
 star7: 0.383 x - 0.924 y + 1.7 z <= 14.95
 star8: 0.924 x - 0.383 y + 1.7 z <= 14.95
 table: z <= 7.5
Bounds
 x free
 y free
 z free
End
