\ A trader forgot that the market is finite: buying and selling more always pays. The ray says so.
Maximize
 profit: - 3 bought + 5 sold
Subject To
 stock:    sold - bought <= 10
 contract: sold >= 20
End
