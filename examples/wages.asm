* Adds up wages. It has a bug, which docs/debugging.md goes after.
WAGES    CSECT
         USING WAGES,15
         LA    2,STAFF
         LA    3,3
EACH     AP    TOTAL,8(3,2)
         BAL   10,GREET
         LA    2,11(,2)
         BCT   3,EACH
         SR    15,15
         BR    14
GREET    MVC   NAME(8),0(2)
         XPRNT LINE,12
         BR    10
LINE     DC    C' PAID '
NAME     DS    CL6
TOTAL    DC    PL4'0'
STAFF    DC    CL8'ADA',PL3'120'
         DC    CL8'MARGARET',PL3'340'
         DC    CL8'GRACE',PL3'560'
         END   WAGES
