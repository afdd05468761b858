* Code that changes itself each time round: a length, a displacement,
* a branch mask, a shift, an operation code and a whole instruction.
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         SR    11,11
         L     10,=F'1964'
         L     9,=F'6000000'
         LA    8,TABLE
NEXT     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,16
         LA    2,15
         NR    2,1
         STC   2,MOVE+1
         STC   2,SHIFT+3
         LA    3,X'F0'
         NR    3,1
         LA    4,X'800'
         SLL   4,4
         OR    4,3
         STH   4,FETCH+2
         XI    SWITCH+1,X'F0'
         XI    COMBINE,X'01'
         LA    5,12
         NR    5,9
         LA    5,CHOICES(5)
         MVC   CHOSEN(4),0(5)
         LA    6,TABLE(2)
MOVE     MVC   FIELD(0),0(6)
FETCH    L     7,0(,8)
SHIFT    SRL   7,0
COMBINE  ALR   11,7
SWITCH   NOP   CHOSEN
         AL    11,FIELD+4
CHOSEN   NOP   0
         BCT   9,NEXT
         LR    0,11
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
CHOICES  MH    11,=H'33'
         X     11,FIELD
         AL    11,FIELD+8
         SL    11,FIELD+12
         LTORG
         DS    0F
FIELD    DC    XL16'00'
TABLE    DC    256AL1(*-TABLE)
