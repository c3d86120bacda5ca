\ The first example of Olkhovsky and Sokolinsky, "Surface Movement Method for Linear
\ Programming": the steepest path is not the shortest. The optimum is 1, at x = 0, y = 1.
Maximize
 height: 0 x + y + 0 z
Subject To
 upper: x + 2 y <= 2
 right: 2 x + y <= 2
Bounds
 z = 0
End
