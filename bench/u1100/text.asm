. Turns each number below 2,000,000 into seven Fieldata digits, and adds up the digits again.
$(1)
START     L,U     A8,0
          L,U     A9,0
NUMBER    L       A3,A8
          L,U     R5,6
DIGIT     L,U     A2,0
          DI,U    A2,10
          A,U     A3,060
          L       A6,A3
          L       A3,A2
          DSC     A5,42
          S       A6,WORD
          L,S1    A7,WORD
          DSC     A5,30
          AND,U   A6,017
          A       A9,A7
          JGD     R5,DIGIT
          A,U     A8,1
          TLE     A8,(2000000)
          J       NUMBER
          TE      A9,(55000000)
          ER      ERR$
          ER      EXIT$
$(0)
WORD      +       0
          END     START
