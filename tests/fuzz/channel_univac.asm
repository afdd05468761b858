. Carries out the orders that guests.c lays out: an I/O instruction, and a word with the time
. to wait after it and the address of a CCW.
          ORG       0200
          DO        32 , UR 043
          ORG       0300
          LX        X2,ORDERS
NEXT      TNZ       0,X2
          J         $
          LX,H2     X1,1,X2
          PAIJ      $+1
          EX        0,X2
          NOP
          AAIJ      $+1
          LA,T1     A0,1,X2
          JGD       A0,$
          AX,U      X2,2
          J         NEXT
ORDERS    +         01000
          END       0300
