* Demand paging.  A program wanders over 64 pages, of which 16 may be
* valid.  At each fault the oldest is taken away, with RRB and PTLB.
AREA     EQU   X'100000'
ENTRIES  EQU   PAGES+2*256         Those of the area
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         MVC   104(8,0),FAULTPSW
         LA    2,ENTRIES-BENCH
         LA    3,64
REMOVE   OI    1(2),X'08'
         LA    2,2(,2)
         BCT   3,REMOVE
         PTLB
         SR    11,11
         L     10,=F'1972'
         L     9,=F'2000000'
         LPSW  WORKPSW
WORK     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,14
         N     1,=A(X'3FFC0')
         A     1,=A(AREA)
         LA    3,8
UPDATE   AL    11,0(,1)
         ALR   11,9
         ST    11,0(,1)
         LA    1,8(,1)
         BCT   3,UPDATE
         BCT   9,WORK
         LR    0,11
         AL    0,FAULTS
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
*
FAULT    STM   0,5,SAVED
         L     2,FAULTS
         LA    0,1(,2)
         ST    0,FAULTS
         N     2,=F'15'
         AR    2,2
         LH    3,RESIDENT(2)
         LTR   3,3
         BZ    VACANT
         LH    4,0(,3)
         OI    1(3),X'08'
         PTLB
         SLL   4,8
         RRB   0(4)
         RRB   2048(4)
VACANT   L     3,144
         SRL   3,12
         AR    3,3
         LA    3,PAGES-BENCH(,3)
         STH   3,RESIDENT(2)
         NI    1(3),X'F7'
         LM    0,5,SAVED
         LPSW  40
         DS    0D
WORKPSW  DC    A(X'04080000'+KEY8,WORK)
FAULTPSW DC    A(X'00080000',FAULT)
SAVED    DC    6F'0'
FAULTS   DC    F'0'
RESIDENT DC    16H'0'
         LTORG
