* A program in the problem state keeps calling its supervisor, which
* saves its registers, sets keys and masks, and returns by LPSW.
SVCCODE  EQU   34+DAT*104
POOL     EQU   X'100000'
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         MVC   96(16,0),NEWPSWS
         ST    12,X'1C0'
         SR    11,11
         L     10,=F'1867'
         L     9,=F'2000000'
         LPSW  USERPSW
WORK     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,12
         SVC   0
         ALR   11,0
         LA    2,3
         NR    2,1
         BNZ   KEYED
         SVC   1
         ALR   11,0
KEYED    SVC   2
         LA    2,X'3C'
         NR    2,1
         BNZ   BEHAVED
         SSM   CLOSED              Privileged, so it is only counted
BEHAVED  MH    11,=H'33'
         BCT   9,WORK
         SVC   3
*
CALLED   STM   0,15,X'180'
         L     12,X'1C0'
         MVC   RESUME,32
         LH    3,SVCCODE
         SLL   3,2
         L     3,SERVICES(3)
         BALR  14,3
         LM    1,15,X'184'
         LPSW  RESUME
* Adds register 1 to a total.
ACCOUNT  L     0,TOTAL
         ALR   0,1
         ST    0,TOTAL
         BR    14
* Gives a block of the pool a new key, and returns the old one.
REKEY    LR    2,1
         N     2,=A(X'1F800')
         A     2,=A(POOL)
         ISK   0,2
         N     0,=A(X'70')
         LA    4,X'70'
         NR    4,1
         SSK   4,2
         BR    14
* Counts, with interruptions masked.
LOCKED   STNSM OLDMASK,X'FC'
         L     0,EVENTS
         AL    0,=F'1'
         ST    0,EVENTS
         SSM   OLDMASK
         BR    14
FINISH   LR    0,11
         AL    0,EVENTS
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
*
CHECKED  AL    11,=F'7'
         LPSW  40
         DS    0D
USERPSW  DC    A(MODE+X'10000',WORK)
NEWPSWS  DC    A(MODE,CALLED,MODE,CHECKED)
RESUME   DC    D'0'
SERVICES DC    A(ACCOUNT,REKEY,LOCKED,FINISH)
TOTAL    DC    F'0'
EVENTS   DC    F'0'
CLOSED   DC    X'00'
OLDMASK  DC    X'00'
         LTORG
