* Tasks in address spaces of their own take short turns.  They share
* the first segment, and each has its own pages in the second.
TASKS    EQU   6
TABLES   EQU   X'8000'             For each: 16 segments, then 16 pages
PRIVATE  EQU   X'10000'
TASKLEN  EQU   80                  A PSW, the registers, and CR 1
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         MVC   96(8,0),YIELDPSW
         L     2,=A(TABLES)
         LA    3,TASKLIST
         L     4,=A(X'1000')       The entry for the frame at 1M
         LA    10,1
CREATE   MVC   0(4,2),SEGMENTS-BENCH
         LA    1,64(,2)
         O     1,=X'F0000000'
         ST    1,4(,2)
         LA    5,16
NEXTFRM  STH   4,0(,1)
         LA    1,2(,1)
         LA    4,16(,4)
         BCT   5,NEXTFRM
         MVC   0(8,3),WORKPSW
         SR    11,11
         STM   0,15,8(3)
         ST    2,72(,3)
         LA    2,128(,2)
         LA    3,TASKLEN(,3)
         LA    10,1(,10)
         C     3,=A(TASKEND)
         BL    CREATE
         LA    3,TASKLIST
         B     DISPATCH
*
WORK     LA    7,6
STEP     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,16
         N     1,=A(X'7FFC')
         A     1,=A(PRIVATE)
         AL    11,0(,1)
         ALR   11,10
         ST    11,0(,1)
         BCT   7,STEP
         SVC   0
         B     WORK
*
YIELD    L     3,CURRENT
         MVC   0(8,3),32
         STM   0,15,8(3)
         AL    11,SUM
         ST    11,SUM
         L     0,TURNS
         S     0,=F'1'
         ST    0,TURNS
         BZ    FINISH
         LA    3,TASKLEN(,3)
         C     3,=A(TASKEND)
         BL    DISPATCH
         LA    3,TASKLIST
DISPATCH ST    3,CURRENT
         LCTL  1,1,72(3)
         PTLB
         MVC   RESUME,0(3)
         LM    0,15,8(3)
         LPSW  RESUME
FINISH   L     0,SUM
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
         DS    0D
WORKPSW  DC    A(X'04090000'+KEY8,WORK)
YIELDPSW DC    A(X'04080000',YIELD)
RESUME   DC    D'0'
CURRENT  DC    F'0'
SUM      DC    F'0'
TURNS    DC    F'2000000'
         LTORG
         DS    0D
TASKLIST DC    (TASKS*TASKLEN)X'00'
TASKEND  EQU   *
