* Large programs with no loops.  A library of 512K is made of random
* pieces; 256K of it at a time is loaded somewhere and run once.
LIBRARY  EQU   X'10000'
PIECES   EQU   32768               Of 16 bytes
LOADED   EQU   X'100000'
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         L     10,=F'1970'
         L     8,=A(LIBRARY)
         L     7,=A(PIECES)
WRITE    BAL   14,DRAW
         LA    2,X'70'
         NR    2,1
         LA    2,KINDS(2)
         MVC   0(16,8),0(2)
         SRL   1,8
         STC   1,3(,8)
         NI    3(8),X'FC'
         LA    8,16(,8)
         BCT   7,WRITE
*
         SR    11,11
         SR    6,6
         LA    8,DATA
         LA    9,900
LOAD     BAL   14,DRAW
         LR    2,1
         SLL   2,3
         A     2,=A(LOADED)
         LR    15,2
         N     1,=F'16383'
         SLL   1,4
         A     1,=A(LIBRARY)
         LR    4,1
         L     3,=A(8*PIECES)
         LR    5,3
         MVCL  2,4
         MVC   0(2,2),RETURN
         BALR  14,15
         BCT   9,LOAD
         LR    0,11
         L     14,12(,13)
         LM    1,12,24(13)
RETURN   BR    14
*
* Leaves in register 1 a random number of 16 bits.
DRAW     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,16
         BR    14
         LTORG
* The first instruction of each piece is given a displacement.
KINDS    L     1,0(,8)
         ALR   1,11
         ST    1,4(,8)
         LA    6,1(,6)
         ALR   11,6
*
         AL    11,0(,8)
         MH    11,=H'33'
         X     11,8(,8)
         ST    11,12(,8)
*
         LA    2,0(,8)
         MVC   0(4,2),260(8)
         ST    11,260(,8)
         ALR   11,6
*
         CL    11,0(,8)
         BALR  15,0
         BL    8(,15)
         SL    11,16(,8)
         ALR   11,6
*
         ST    11,0(,8)
         LR    1,11
         SRL   1,9
         XR    11,1
         LA    6,3(,6)
*
         LH    1,0(,8)
         AR    1,6
         STH   1,20(,8)
         SLR   11,1
         LA    2,0(,1)
*
         TM    0(8),X'10'
         BALR  15,0
         BO    8(,15)
         XI    24(8),X'35'
         ALR   11,6
*
         LM    1,2,0(8)
         XR    1,2
         ALR   11,1
         STM   1,2,28(8)
         LA    6,5(,6)
DATA     DC    66F'0'
