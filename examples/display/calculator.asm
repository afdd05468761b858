* A full-screen dialogue on a 3270 at 0C0, with no operating system.
* It adds two numbers. PF3 ends it, and Clear starts afresh.
CALC     START 0
         USING CALC,0
         DC    X'00000000',A(BEGIN)
         ORG   CALC+X'78'
         DC    X'00000000',A(WOKEN)   The new PSW of an I/O interruption
         ORG   CALC+X'400'
BEGIN    LA    1,PAINT
AGAIN    BAL   14,CHANNEL
IDLE     BAL   14,SLEEP
         TM    UNIT,ATTN
         BO    KEY
         TM    UNIT,DEVEND            A terminal has been switched on
         BO    BEGIN
         B     IDLE
KEY      LA    1,READ
         BAL   14,CHANNEL
         CLI   INPUT,PF3
         BE    FINISH
         CLI   INPUT,ENTER
         BNE   BEGIN
*
* After the key and the cursor, each modified field comes as an SBA
* order, its address and its text.
         LA    4,INPUT+3
         LA    5,INPUT+L'INPUT
         SH    5,RESIDUE
         SR    6,6                    The sum
FIELD    SR    7,7                    One number
         LA    4,3(,4)
DIGIT    CR    4,5
         BNL   ADD
         CLI   0(4),SBA
         BE    ADD
         CLI   0(4),C' '
         BE    NEXT
         LA    1,COMPLAIN
         CLI   0(4),C'0'
         BL    AGAIN
         MH    7,=H'10'
         IC    8,0(,4)
         N     8,=F'15'
         AR    7,8
NEXT     LA    4,1(,4)
         B     DIGIT
ADD      AR    6,7
         CR    4,5
         BL    FIELD
         CVD   6,DECIMAL
         MVC   SUM,=X'4020202020202120'
         ED    SUM,DECIMAL+4
         LA    1,ANSWER
         B     AGAIN
FINISH   LA    1,LEAVE
         BAL   14,CHANNEL
         LPSW  DONE
*
* Carries out the CCW at register 1. A busy device is tried again.
CHANNEL  ST    1,X'48'
         SIO   X'0C0'
         BNZ   CHANNEL
SLEEP    LPSW  ENABLED
WOKEN    BR    14
*
RESIDUE  EQU   X'46'                  Parts of the channel status word
UNIT     EQU   X'44'
ATTN     EQU   X'80'
DEVEND   EQU   X'04'
ENTER    EQU   X'7D'                  Keys
PF3      EQU   X'F3'
SBA      EQU   X'11'                  Orders
IC       EQU   X'13'
SF       EQU   X'1D'
SFE      EQU   X'29'
RA       EQU   X'3C'
SKIP     EQU   X'F0'                  Field attributes
OPEN     EQU   X'40'
RED      EQU   X'F2'                  Colours
GREEN    EQU   X'F4'
YELLOW   EQU   X'F6'
*
DECIMAL  DS    D
DONE     DC    X'0002000000000000'
ENABLED  DC    X'8002000000000000'
PAINT    CCW   X'05',FORM,X'20',FORMEND-FORM        Erase/Write
ANSWER   CCW   X'01',RESULT,X'20',RESEND-RESULT     Write
COMPLAIN CCW   X'01',WRONG,X'20',WRONGEND-WRONG
LEAVE    CCW   X'05',BYE,X'20',BYEEND-BYE
READ     CCW   X'06',INPUT,X'20',L'INPUT            Read Modified
*
* Each write begins with a control character that unlocks the keyboard.
FORM     DC    X'C3',AL1(SFE,2),X'C0',AL1(SKIP),X'42',AL1(YELLOW)
         DC    C'FERRITE CALCULATOR'
         DC    AL1(SBA),AL2(80),AL1(RA),AL2(160),C'-'
         DC    AL1(SBA),AL2(3*80),AL1(SF,SKIP),C'First number '
         DC    AL1(SF,OPEN,IC,SBA),AL2(3*80+21),AL1(SF,SKIP)
         DC    AL1(SBA),AL2(4*80),AL1(SF,SKIP),C'Second number'
         DC    AL1(SF,OPEN,SBA),AL2(4*80+21),AL1(SF,SKIP)
         DC    AL1(SBA),AL2(23*80),AL1(SF,SKIP)
         DC    C'Enter adds them    Clear starts afresh    PF3 ends'
FORMEND  EQU   *
RESULT   DC    X'C2',AL1(SBA),AL2(6*80)
         DC    AL1(SFE,2),X'C0',AL1(SKIP),X'42',AL1(GREEN)
         DC    C'The sum is'
SUM      DC    CL8' '
         DC    AL1(RA),AL2(7*80),X'00'
RESEND   EQU   *
WRONG    DC    X'C6',AL1(SBA),AL2(6*80)
         DC    AL1(SFE,2),X'C0',AL1(SKIP),X'42',AL1(RED)
         DC    C'Digits only, please',AL1(RA),AL2(7*80),X'00'
WRONGEND EQU   *
BYE      DC    X'C3',AL1(SF,SKIP),C'Goodbye'
BYEEND   EQU   *
INPUT    DS    CL64
         END
