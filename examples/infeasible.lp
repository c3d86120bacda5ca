\ Two mills hold 70 tonnes, and two bakeries need 80. No plan exists; the Farkas vector says why.
Minimize
 freight: 4 north_town + 6 north_port + 5 south_town + 3 south_port
Subject To
 north: north_town + north_port <= 40
 south: south_town + south_port <= 30
 town:  north_town + south_town >= 45
 port:  north_port + south_port >= 35
End
