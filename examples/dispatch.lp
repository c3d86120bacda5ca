\ A day's dispatch of two zones, in twelve periods of two hours. Power is in MW, and costs are per
\ MW and period. Coal and gas ramp slowly, a reservoir and a battery carry energy between periods,
\ a line joins the zones, and a reserve must stay free.
Minimize
 cost:
    65 coal1 + 106 gas1 + 235 peaker1 + 6 discharge1 + 3000 shed_n1 + 3000 shed_s1
  + 66 coal2 + 108 gas2 + 230 peaker2 + 6 discharge2 + 3000 shed_n2 + 3000 shed_s2
  + 64 coal3 + 110 gas3 + 235 peaker3 + 6 discharge3 + 3000 shed_n3 + 3000 shed_s3
  + 65 coal4 + 104 gas4 + 230 peaker4 + 6 discharge4 + 3000 shed_n4 + 3000 shed_s4
  + 66 coal5 + 106 gas5 + 235 peaker5 + 6 discharge5 + 3000 shed_n5 + 3000 shed_s5
  + 64 coal6 + 108 gas6 + 230 peaker6 + 6 discharge6 + 3000 shed_n6 + 3000 shed_s6
  + 65 coal7 + 110 gas7 + 235 peaker7 + 6 discharge7 + 3000 shed_n7 + 3000 shed_s7
  + 66 coal8 + 104 gas8 + 230 peaker8 + 6 discharge8 + 3000 shed_n8 + 3000 shed_s8
  + 64 coal9 + 106 gas9 + 235 peaker9 + 6 discharge9 + 3000 shed_n9 + 3000 shed_s9
  + 65 coal10 + 108 gas10 + 230 peaker10 + 6 discharge10 + 3000 shed_n10 + 3000 shed_s10
  + 66 coal11 + 110 gas11 + 235 peaker11 + 6 discharge11 + 3000 shed_n11 + 3000 shed_s11
  + 64 coal12 + 104 gas12 + 230 peaker12 + 6 discharge12 + 3000 shed_n12 + 3000 shed_s12
Subject To
 north1: coal1 + hydro1 + wind1 - line1 + shed_n1 = 310
 south1: gas1 + peaker1 + sun1 + discharge1 - charge1 + line1 + shed_s1 = 220
 lake1: water1 + hydro1 <= 345
 battery1: stored1 - 0.92 charge1 + 1.08 discharge1 = 60
 reserve1: coal1 + gas1 + peaker1 + hydro1 <= 900
 north2: coal2 + hydro2 + wind2 - line2 + shed_n2 = 290
 south2: gas2 + peaker2 + sun2 + discharge2 - charge2 + line2 + shed_s2 = 200
 lake2: water2 + hydro2 - water1 <= 45
 battery2: stored2 - 0.92 charge2 + 1.08 discharge2 - stored1 = 0
 reserve2: coal2 + gas2 + peaker2 + hydro2 <= 900
 coal_up2: coal2 - coal1 <= 45
 coal_down2: coal1 - coal2 <= 45
 gas_up2: gas2 - gas1 <= 90
 gas_down2: gas1 - gas2 <= 90
 north3: coal3 + hydro3 + wind3 - line3 + shed_n3 = 330
 south3: gas3 + peaker3 + sun3 + discharge3 - charge3 + line3 + shed_s3 = 240
 lake3: water3 + hydro3 - water2 <= 45
 battery3: stored3 - 0.92 charge3 + 1.08 discharge3 - stored2 = 0
 reserve3: coal3 + gas3 + peaker3 + hydro3 <= 900
 coal_up3: coal3 - coal2 <= 45
 coal_down3: coal2 - coal3 <= 45
 gas_up3: gas3 - gas2 <= 90
 gas_down3: gas2 - gas3 <= 90
 north4: coal4 + hydro4 + wind4 - line4 + shed_n4 = 450
 south4: gas4 + peaker4 + sun4 + discharge4 - charge4 + line4 + shed_s4 = 340
 lake4: water4 + hydro4 - water3 <= 45
 battery4: stored4 - 0.92 charge4 + 1.08 discharge4 - stored3 = 0
 reserve4: coal4 + gas4 + peaker4 + hydro4 <= 900
 coal_up4: coal4 - coal3 <= 45
 coal_down4: coal3 - coal4 <= 45
 gas_up4: gas4 - gas3 <= 90
 gas_down4: gas3 - gas4 <= 90
 north5: coal5 + hydro5 + wind5 - line5 + shed_n5 = 520
 south5: gas5 + peaker5 + sun5 + discharge5 - charge5 + line5 + shed_s5 = 380
 lake5: water5 + hydro5 - water4 <= 45
 battery5: stored5 - 0.92 charge5 + 1.08 discharge5 - stored4 = 0
 reserve5: coal5 + gas5 + peaker5 + hydro5 <= 900
 coal_up5: coal5 - coal4 <= 45
 coal_down5: coal4 - coal5 <= 45
 gas_up5: gas5 - gas4 <= 90
 gas_down5: gas4 - gas5 <= 90
 north6: coal6 + hydro6 + wind6 - line6 + shed_n6 = 500
 south6: gas6 + peaker6 + sun6 + discharge6 - charge6 + line6 + shed_s6 = 400
 lake6: water6 + hydro6 - water5 <= 45
 battery6: stored6 - 0.92 charge6 + 1.08 discharge6 - stored5 = 0
 reserve6: coal6 + gas6 + peaker6 + hydro6 <= 900
 coal_up6: coal6 - coal5 <= 45
 coal_down6: coal5 - coal6 <= 45
 gas_up6: gas6 - gas5 <= 90
 gas_down6: gas5 - gas6 <= 90
 north7: coal7 + hydro7 + wind7 - line7 + shed_n7 = 480
 south7: gas7 + peaker7 + sun7 + discharge7 - charge7 + line7 + shed_s7 = 390
 lake7: water7 + hydro7 - water6 <= 45
 battery7: stored7 - 0.92 charge7 + 1.08 discharge7 - stored6 = 0
 reserve7: coal7 + gas7 + peaker7 + hydro7 <= 900
 coal_up7: coal7 - coal6 <= 45
 coal_down7: coal6 - coal7 <= 45
 gas_up7: gas7 - gas6 <= 90
 gas_down7: gas6 - gas7 <= 90
 north8: coal8 + hydro8 + wind8 - line8 + shed_n8 = 470
 south8: gas8 + peaker8 + sun8 + discharge8 - charge8 + line8 + shed_s8 = 370
 lake8: water8 + hydro8 - water7 <= 45
 battery8: stored8 - 0.92 charge8 + 1.08 discharge8 - stored7 = 0
 reserve8: coal8 + gas8 + peaker8 + hydro8 <= 900
 coal_up8: coal8 - coal7 <= 45
 coal_down8: coal7 - coal8 <= 45
 gas_up8: gas8 - gas7 <= 90
 gas_down8: gas7 - gas8 <= 90
 north9: coal9 + hydro9 + wind9 - line9 + shed_n9 = 540
 south9: gas9 + peaker9 + sun9 + discharge9 - charge9 + line9 + shed_s9 = 420
 lake9: water9 + hydro9 - water8 <= 45
 battery9: stored9 - 0.92 charge9 + 1.08 discharge9 - stored8 = 0
 reserve9: coal9 + gas9 + peaker9 + hydro9 <= 900
 coal_up9: coal9 - coal8 <= 45
 coal_down9: coal8 - coal9 <= 45
 gas_up9: gas9 - gas8 <= 90
 gas_down9: gas8 - gas9 <= 90
 north10: coal10 + hydro10 + wind10 - line10 + shed_n10 = 600
 south10: gas10 + peaker10 + sun10 + discharge10 - charge10 + line10 + shed_s10 = 470
 lake10: water10 + hydro10 - water9 <= 45
 battery10: stored10 - 0.92 charge10 + 1.08 discharge10 - stored9 = 0
 reserve10: coal10 + gas10 + peaker10 + hydro10 <= 900
 coal_up10: coal10 - coal9 <= 45
 coal_down10: coal9 - coal10 <= 45
 gas_up10: gas10 - gas9 <= 90
 gas_down10: gas9 - gas10 <= 90
 north11: coal11 + hydro11 + wind11 - line11 + shed_n11 = 510
 south11: gas11 + peaker11 + sun11 + discharge11 - charge11 + line11 + shed_s11 = 400
 lake11: water11 + hydro11 - water10 <= 45
 battery11: stored11 - 0.92 charge11 + 1.08 discharge11 - stored10 = 0
 reserve11: coal11 + gas11 + peaker11 + hydro11 <= 900
 coal_up11: coal11 - coal10 <= 45
 coal_down11: coal10 - coal11 <= 45
 gas_up11: gas11 - gas10 <= 90
 gas_down11: gas10 - gas11 <= 90
 north12: coal12 + hydro12 + wind12 - line12 + shed_n12 = 380
 south12: gas12 + peaker12 + sun12 + discharge12 - charge12 + line12 + shed_s12 = 280
 lake12: water12 + hydro12 - water11 <= 45
 battery12: stored12 - 0.92 charge12 + 1.08 discharge12 - stored11 = 0
 reserve12: coal12 + gas12 + peaker12 + hydro12 <= 900
 coal_up12: coal12 - coal11 <= 45
 coal_down12: coal11 - coal12 <= 45
 gas_up12: gas12 - gas11 <= 90
 gas_down12: gas11 - gas12 <= 90
 carbon: 0.9 coal1 + 0.4 gas1 + 0.6 peaker1
  + 0.9 coal2 + 0.4 gas2 + 0.6 peaker2
  + 0.9 coal3 + 0.4 gas3 + 0.6 peaker3
  + 0.9 coal4 + 0.4 gas4 + 0.6 peaker4
  + 0.9 coal5 + 0.4 gas5 + 0.6 peaker5
  + 0.9 coal6 + 0.4 gas6 + 0.6 peaker6
  + 0.9 coal7 + 0.4 gas7 + 0.6 peaker7
  + 0.9 coal8 + 0.4 gas8 + 0.6 peaker8
  + 0.9 coal9 + 0.4 gas9 + 0.6 peaker9
  + 0.9 coal10 + 0.4 gas10 + 0.6 peaker10
  + 0.9 coal11 + 0.4 gas11 + 0.6 peaker11
  + 0.9 coal12 + 0.4 gas12 + 0.6 peaker12 <= 4200
 water_left: water12 >= 250
 charge_left: stored12 >= 60
Bounds
 80 <= coal1 <= 400
 gas1 <= 320
 peaker1 <= 150
 hydro1 <= 160
 water1 <= 500
 wind1 <= 150
 sun1 <= 0
 charge1 <= 70
 discharge1 <= 70
 stored1 <= 180
 -140 <= line1 <= 140
 80 <= coal2 <= 400
 gas2 <= 320
 peaker2 <= 150
 hydro2 <= 160
 water2 <= 500
 wind2 <= 170
 sun2 <= 0
 charge2 <= 70
 discharge2 <= 70
 stored2 <= 180
 -140 <= line2 <= 140
 80 <= coal3 <= 400
 gas3 <= 320
 peaker3 <= 150
 hydro3 <= 160
 water3 <= 500
 wind3 <= 160
 sun3 <= 5
 charge3 <= 70
 discharge3 <= 70
 stored3 <= 180
 -140 <= line3 <= 140
 80 <= coal4 <= 400
 gas4 <= 320
 peaker4 <= 150
 hydro4 <= 160
 water4 <= 500
 wind4 <= 120
 sun4 <= 60
 charge4 <= 70
 discharge4 <= 70
 stored4 <= 180
 -140 <= line4 <= 140
 80 <= coal5 <= 400
 gas5 <= 320
 peaker5 <= 150
 hydro5 <= 160
 water5 <= 500
 wind5 <= 80
 sun5 <= 170
 charge5 <= 70
 discharge5 <= 70
 stored5 <= 180
 -140 <= line5 <= 140
 80 <= coal6 <= 400
 gas6 <= 320
 peaker6 <= 150
 hydro6 <= 160
 water6 <= 500
 wind6 <= 60
 sun6 <= 260
 charge6 <= 70
 discharge6 <= 70
 stored6 <= 180
 -140 <= line6 <= 140
 80 <= coal7 <= 400
 gas7 <= 320
 peaker7 <= 150
 hydro7 <= 160
 water7 <= 500
 wind7 <= 70
 sun7 <= 270
 charge7 <= 70
 discharge7 <= 70
 stored7 <= 180
 -140 <= line7 <= 140
 80 <= coal8 <= 400
 gas8 <= 320
 peaker8 <= 150
 hydro8 <= 160
 water8 <= 500
 wind8 <= 90
 sun8 <= 190
 charge8 <= 70
 discharge8 <= 70
 stored8 <= 180
 -140 <= line8 <= 140
 80 <= coal9 <= 400
 gas9 <= 320
 peaker9 <= 150
 hydro9 <= 160
 water9 <= 500
 wind9 <= 60
 sun9 <= 70
 charge9 <= 70
 discharge9 <= 70
 stored9 <= 180
 -140 <= line9 <= 140
 80 <= coal10 <= 400
 gas10 <= 320
 peaker10 <= 150
 hydro10 <= 160
 water10 <= 500
 wind10 <= 40
 sun10 <= 5
 charge10 <= 70
 discharge10 <= 70
 stored10 <= 180
 -140 <= line10 <= 140
 80 <= coal11 <= 400
 gas11 <= 320
 peaker11 <= 150
 hydro11 <= 160
 water11 <= 500
 wind11 <= 90
 sun11 <= 0
 charge11 <= 70
 discharge11 <= 70
 stored11 <= 180
 -140 <= line11 <= 140
 80 <= coal12 <= 400
 gas12 <= 320
 peaker12 <= 150
 hydro12 <= 160
 water12 <= 500
 wind12 <= 130
 sun12 <= 0
 charge12 <= 70
 discharge12 <= 70
 stored12 <= 180
 -140 <= line12 <= 140
End
