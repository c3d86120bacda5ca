\ The second example of Olkhovsky and Sokolinsky, "Surface Movement Method for Linear
\ Programming". Start it from paper-2-start.mtx. The optimum is 1, at x = 0, y = 1.
Maximize
 height: 0 x + y
Subject To
 upper: x + 2 y <= 2
 right: 2 x + y <= 2
 floor: x + y >= 1
End
