. Counts the primes below 40,000, again and again. Each flag is a sixth of a word.
LIMIT     EQU     40000
$(1)
START     L,U     R4,599
AGAIN     L       X1,(1,0)
          L,U     R5,LIMIT-1
CLEAR     SP1,S1  FLAGS,*X1
          JGD     R5,CLEAR
          L,U     A2,0
          L,U     A0,2
NEXT      TNZ,S1  FLAGS,A0
          J       PASS
          A,U     A2,1
          L       A1,A0
STRIKE    A       A1,A0
          TG,U    A1,LIMIT
          J       PASS
          SZ,S1   FLAGS,A1
          J       STRIKE
PASS      A,U     A0,1
          TLE,U   A0,LIMIT
          J       NEXT
          JGD     R4,AGAIN
          TE,U    A2,4203
          ER      ERR$
          ER      EXIT$
$(0)
FLAGS     RES     LIMIT
          END     START
