* What surrounds every deck.  run.py puts the value of DAT before this
* text, and the deck after it.  A deck is a subroutine named MAIN, with
* standard linkage, that returns a checksum of its work in register 0.
KEY8     EQU   DAT*X'800000'       These two are parts of a PSW
MODE     EQU   DAT*X'04080000'+KEY8
BENCH    START 0
         USING BENCH,0
         DC    A(0,BEGIN)          The IPL PSW
         ORG   BENCH+96
         DC    A(X'20000',X'BAD')  A supervisor call is a failure,
         DC    A(X'20000',X'BAD')  and so is a program interruption
         ORG   BENCH+X'200'
STARTED  DC    D'0'                run.py reads these three
ENDED    DC    D'0'
CHECKSUM DC    F'0'
*
* Map 2M of virtual storage in 4K pages.  Past the first 64K, pages
* that are neighbours have frames that are not.
BEGIN    LA    1,SEGMENTS
         LA    2,PAGES
         O     2,FULLSIZE
         LA    3,32
NEXTSEG  ST    2,0(,1)
         LA    1,4(,1)
         AL    2,TABLELEN
         BCT   3,NEXTSEG
         LA    1,PAGES
         SR    2,2
         LA    3,512
NEXTPAGE STH   2,0(,1)
         CH    2,=H'256'
         BL    MAPPED
         XI    1(1),X'50'
MAPPED   LA    1,2(,1)
         LA    2,16(,2)
         BCT   3,NEXTPAGE
         LA    1,DAT*X'80'
         SR    2,2
         LA    3,1024
NEXTKEY  SSK   1,2
         LA    2,2048(,2)
         BCT   3,NEXTKEY
         LCTL  0,1,CONTROL
         LPSW  RUNPSW
*
RUN      STCK  STARTED
         LA    13,FIRSTSA
         L     15,ENTRY
         BALR  14,15
         ST    0,CHECKSUM
         STCK  ENDED
         LPSW  DONEPSW
*
         DS    0D
RUNPSW   DC    A(MODE,RUN)
DONEPSW  DC    A(X'20000',0)
CONTROL  DC    A(X'800000',X'01000000'+SEGMENTS-BENCH)
FULLSIZE DC    X'F0000000'
TABLELEN DC    F'32'
ENTRY    DC    A(MAIN)
FIRSTSA  DC    18F'0'
         LTORG
         ORG   BENCH+X'400'
SEGMENTS DS    32F
PAGES    DS    512H
         DROP  0
         ORG   BENCH+X'1000'
