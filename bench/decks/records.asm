* Records of varying length are copied, compared, enciphered, scanned
* and merged: MVCL, CLCL, and long operands of TR, TRT, XC, NC and OC.
FILE     EQU   X'10000'
FILELEN  EQU   X'10000'
COPY     EQU   X'30000'
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         SR    11,11
         L     10,=F'1401'
         L     8,=A(FILE)
         L     7,=A(FILELEN+1024)
FILL     BAL   14,DRAW
         STC   1,0(,8)
         LA    8,1(,8)
         BCT   7,FILL
*
* Register 8 is the record, and register 7 its length.
         L     9,=F'1500000'
NEXT     BAL   14,DRAW
         LR    8,1
         A     8,=A(FILE)
         LA    7,511
         NR    7,1
         LA    7,16(,7)
         L     6,=A(COPY)
         LR    2,6
         LA    3,600
         LR    4,8
         LR    5,7
         ICM   5,8,=C' '
         MVCL  2,4
* Spoil a byte, and see where the two differ.
         SRL   1,7
         LA    2,0(1,6)
         XI    0(2),X'01'
         LR    2,6
         LA    3,600
         LR    4,8
         LR    5,7
         ICM   5,8,=C' '
         CLCL  2,4
         ALR   11,3
         TR    0(200,6),CIPHER
         SR    2,2
         TRT   0(256,6),MARKS
         BZ    UNMARKED
         SR    1,6
         ALR   11,1
         ALR   11,2
UNMARKED XC    PARITY,0(6)
         MVC   COMMON,100(6)
         NC    COMMON,0(8)
         OC    COMMON,PARITY
         CLC   COMMON,PARITY
         BE    SAME
         AL    11,COMMON+60
SAME     MH    11,=H'33'
         BCT   9,NEXT
*
         LR    0,11
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
*
* Leaves in register 1 a random number of 16 bits.
DRAW     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,16
         BR    14
         LTORG
         DS    0F
PARITY   DC    XL64'00'
COMMON   DC    XL64'00'
CIPHER   DC    256AL1(255-(*-CIPHER))
MARKS    DC    77X'00',X'04',100X'00',X'08',77X'00'
