* Four phases take turns in one area.  Each is fetched again whenever
* it is called, and works through a table of 400 words.
AREA     EQU   X'8000'
TABLE    EQU   X'10000'
PHASELEN EQU   512
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         SR    11,11
         L     10,=F'1966'
         L     9,=F'100000'
NEXT     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,30
         MH    1,=Y(PHASELEN)
         LA    4,PHASES(1)
         LA    5,PHASELEN
         L     2,=A(AREA)
         LR    15,2
         LR    3,5
         MVCL  2,4
         L     3,=A(TABLE)
         LA    4,4
         LA    5,4*399(,3)
         BALR  14,15
         BCT   9,NEXT
         LR    0,11
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
         LTORG
         DROP  12
*
PHASES   DS    0D
         USING *,15
         LR    1,10
FILL     MH    1,FACTOR
         AL    1,0(,3)
         ST    1,0(,3)
         BXLE  3,4,FILL
         BR    14
FACTOR   DC    H'12345'
         ORG   PHASES+PHASELEN
         USING *,15
TOTAL    AL    11,0(,3)
         LR    1,11
         SRL   1,7
         XR    11,1
         BXLE  3,4,TOTAL
         BR    14
         ORG   PHASES+2*PHASELEN
         USING *,15
         SR    1,1
GREATEST CL    1,0(,3)
         BNL   NOTABOVE
         L     1,0(,3)
NOTABOVE BXLE  3,4,GREATEST
         ALR   11,1
         BR    14
         ORG   PHASES+3*PHASELEN
         USING *,15
SMOOTH   LM    0,1,0(3)
         SRL   0,1
         ALR   0,1
         X     0,PATTERN
         ST    0,0(,3)
         BXLE  3,4,SMOOTH
         BR    14
PATTERN  DC    X'5A5A5A5A'
         ORG   PHASES+4*PHASELEN
