. Fibonacci of 34 by recursion, with a stack in X10 and a subroutine that is entered by SLJ.
$(1)
START     L       X10,(2,STACK)
          L,U     A0,34
          LMJ     X11,FIB
          TE      A0,(5702887)
          ER      ERR$
          ER      EXIT$
FIB       TLE,U   A0,2
          J       0,X11
          S       A0,1,X10
          S       X11,0,*X10
          SLJ     LESS
          LMJ     X11,FIB
          AN,U    X10,2
          L       A1,1,X10
          S       A0,1,X10
          A,U     X10,2
          L       A0,A1
          AN,U    A0,2
          LMJ     X11,FIB
          AN,U    X10,2
          A       A0,1,X10
          L       X11,0,X10
          J       0,X11
LESS      J       $-$
          AN,U    A0,1
          J       LESS
$(0)
STACK     RES     200
          END     START
