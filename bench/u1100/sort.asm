. Sorts 2,000 random half words by insertion, and checks the order.
COUNT     EQU     2000
$(1)
START     L,U     R4,24
          L,U     A4,1
AGAIN     L       X1,(1,1)
          L,U     R5,COUNT-1
FILL      MSI,U   A4,3125
          AND     A4,(07777777)
          L       A4,A5
          SSL     A5,4
          S,H1    A5,TABLE,*X1
          JGD     R5,FILL
          L,U     A2,2
OUTER     L,H1    A0,TABLE,A2
          L       A3,A2
INNER     TG,H1   A0,TABLE-1,A3
          J       PLACE
          L,H1    A1,TABLE-1,A3
          S,H1    A1,TABLE,A3
          AN,U    A3,1
          J       INNER
PLACE     S,H1    A0,TABLE,A3
          A,U     A2,1
          TLE,U   A2,COUNT+1
          J       OUTER
          JGD     R4,AGAIN
          L       X1,(1,1)
          L,U     R5,COUNT-2
CHECK     L,H1    A0,TABLE+1,X1
          TLE,H1  A0,TABLE,*X1
          ER      ERR$
          JGD     R5,CHECK
          ER      EXIT$
$(0)
TABLE     RES     COUNT+1
          END     START
