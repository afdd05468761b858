* Carries out the orders that guests.c lays out: an I/O instruction, a
* byte for the time to wait after it, and the address of a CCW.
         START 0
         USING *,0
         DC    X'00000000',A(BEGIN)
         ORG   *+X'60'
         DC    X'00000000',A(NEXT)      Program
         DC    2F'0'
         DC    X'00000000',A(RESUME)    Input and output
BEGIN    LA    2,X'200'-8
NEXT     LA    2,8(2)
         CLI   0(2),0
         BE    FINISH
         MVC   X'49'(3),5(2)
         SSM   DISABLED
         EX    0,0(2)
         SSM   ENABLED
         SR    3,3
         IC    3,4(2)
         LA    3,1(3)
         BCT   3,*
         B     NEXT
FINISH   LPSW  WAITING
RESUME   LPSW  X'38'
         DS    0D
WAITING  DC    X'FE02000000000000'
ENABLED  DC    X'FE'
DISABLED DC    X'00'
         END
