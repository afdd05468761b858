* For the tests of the page. It asks for a name on the typewriter, and
* prints it, underlined. Then it lists the reader's cards on a new page.
CLERK    START 0
         USING CLERK,0
         DC    X'00000000',A(BEGIN)
         ORG   CLERK+X'78'
         DC    X'00000000',A(WOKEN)
         ORG   CLERK+X'400'
BEGIN    LA    2,X'01F'
         LA    1,ASK
         BAL   14,CHANNEL
         LA    1,ANSWER
         BAL   14,CHANNEL
         LA    1,GREET
         BAL   14,CHANNEL
         LA    2,X'00E'
         LA    1,HEADING
         BAL   14,CHANNEL
NEXT     LA    2,X'00C'
         LA    1,READ
         BAL   14,CHANNEL
         TM    X'44',X'03'
         BNZ   FINISH
         LA    2,X'00E'
         LA    1,LIST
         BAL   14,CHANNEL
         B     NEXT
FINISH   LPSW  DONE
*
CHANNEL  ST    1,X'48'
START    SIO   0(2)
         BZ    SLEEP
         TM    X'44',X'10'
         BO    START
         BR    14
SLEEP    LPSW  ENABLED
WOKEN    CH    2,X'3A'
         BNE   SLEEP
         TM    X'44',X'04'
         BZ    SLEEP
         BR    14
         DS    0D
DONE     DC    X'0002000000000ABC'
ENABLED  DC    X'FE02000000000000'
ASK      CCW   X'01',QUESTION,X'20',6
ANSWER   CCW   X'0A',NAME,X'20',30
GREET    CCW   X'09',GREETING,X'20',36
HEADING  CCW   X'01',GREETING,X'60',36
         CCW   X'89',RULE,X'20',5
READ     CCW   X'02',CARD,X'20',80
LIST     CCW   X'09',CARD,X'20',80
QUESTION DC    C'NAME? '
GREETING DC    C'HELLO '
NAME     DC    CL30' '
RULE     DC    C'_____'
CARD     DS    CL80
         END
