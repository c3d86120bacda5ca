\ The cheapest day's food that meets five needs, in portions of 100 g.
\ Prices and contents are made up for the example: this is no dietary advice.
Minimize
 price: 0.18 oats + 0.11 milk + 0.55 eggs + 0.32 lentils + 0.45 spinach + 0.28 oranges
Subject To
 energy:    2000 <= 380 oats + 62 milk + 145 eggs + 340 lentils + 23 spinach + 47 oranges <= 2400
 protein:   13 oats + 3.3 milk + 12.5 eggs + 24 lentils + 2.9 spinach + 0.9 oranges >= 90
 calcium:   52 oats + 120 milk + 55 eggs + 45 lentils + 100 spinach + 40 oranges >= 1000
 iron:      4.2 oats + 1.8 eggs + 7 lentils + 2.7 spinach + 0.1 oranges >= 18
 vitamin_c: 3 lentils + 28 spinach + 53 oranges >= 90
Bounds
 oats <= 2.5
 milk <= 5
 eggs <= 2
 lentils <= 2
 spinach <= 3
 oranges <= 4
End
