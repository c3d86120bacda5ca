Maximize
 profit: 3 tables + 2 chairs + 5
Subject To
 wood: tables + chairs <= 4
 labour: tables + 3 chairs <= 7
Bounds
 tables <= 3
End
