. Adds up square roots, each by ten steps of Newton's method, in single precision.
$(1)
START     L,U     R4,59
AGAIN     L,U     A8,0
          L       A0,(1.0)
          L,U     R5,24999
ROOT      L       A2,A0
          L,U     R6,9
STEP      L       A4,A0
          FD      A4,A2
          FA      A2,A4
          FM      A2,(0.5)
          JGD     R6,STEP
          FA      A8,A2
          FA      A0,(1.0)
          JGD     R5,ROOT
          JGD     R4,AGAIN
          DL      A0,BOUNDS
          TW      A0,A8
          ER      ERR$
          ER      EXIT$
$(0)
BOUNDS    +       2630000.0
          +       2640000.0
          END     START
