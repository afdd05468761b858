. A stand-alone program for the 1100/80. It boots from tape, switches between two data banks
. that have the same relative address, and prints what it finds in each. The printer and the
. real-time clock both interrupt it.
.
.     ferrite asm --machine u1100 --format ipl banks.asm -o banks.tape
.     ferrite ipl --machine u1100 banks.tape --batch
.
PRINTER   EQU       0240                . IOU 0, channel 0, device A0
PRINT     EQU       011                 . the command to write and space a line
FORMATA   EQU       04                  . a byte in each quarter word
ENDED     EQU       04                  . device end
WINDOW    EQU       010000              . the relative address of either data bank
PERIOD    EQU       50                  . of the clock, in cycles of 200 microseconds
.
. In the general register stack.
RETURN    EQU       043                 . P and the designators, at an interrupt
TABLE     EQU       045                 . points to the bank descriptors
CLOCK     EQU       0100
.
CSW       EQU       0261                . of CPU 0
CCW0      FORM      12,24               . command, data address
CCW1      FORM      16,4,16             . flags, unused, count
POINTER   FORM      12,24               . highest index, address
LIMITS    FORM      12,9,15             . upper, lower, flags and use count
.
          ORG       0204
          J         IODONE
          ORG       0211
          J         TICK
.
          ORG       01000
COMMAND   CCW0      PRINT,0             . a CCW must be at an even address
          CCW1      FORMATA,0,32
BANKS     +         0                   . index 0: the program itself
          LIMITS    077,0,1
          +         0                   . index 1: its base leaves WINDOW where it is
          LIMITS    WINDOW/64,WINDOW/512,1
          +         1                   . index 2: 64 words further on
          LIMITS    WINDOW/64,WINDOW/512,0
INDEXES   +         0,0200001           . BDR0 has bank 0, and BDR2 bank 1
          +         0100000,0300000     . BDR1 and BDR3 have bank 0 too
BANKLIST  POINTER   2,BANKS
TICKS     +         0
LINES     +         0
BUSY      +         0
ASLEEP    +         0
.
START     LA        A0,BANKLIST
          SA        A0,TABLE
          LAE       INDEXES
          AAIJ      $+1
          LMJ       X11,SHOW
          LXI,U     X10,2
          LDJ       X10,$+1             . X10 gets the index of the bank that goes
          LMJ       X11,SHOW
          LDJ       X10,$+1
          LMJ       X11,SHOW
          LA        A0,TICKS
          AA,U      A0,060
          SA,S6     A0,TOTALS           . the low six bits of an ASCII digit
          LA        A0,LINES
          AA,U      A0,060
          SA,S6     A0,TOTALS+4
          LA,U      A0,TOTALS
          LMJ       X9,OUTPUT
          HJ        START
.
. Prints the line in the data bank, and waits for the clock.
SHOW      LA,U      A0,LINE             . a channel knows nothing of banks, so copy it
          LXI,U     A0,1
          LX,U      X1,WINDOW
          LXI,U     X1,1
          LR,U      R1,8
          BT        A0,0,*X1
          LA,U      A0,LINE
          LMJ       X9,OUTPUT
          LA,U      A0,PERIOD
          PAIJ      $+1
          SA        A0,CLOCK
          SP1       ASLEEP
          AAIJ      $+1
          TZ        ASLEEP
          J         $-1
          J         0,X11
.
. Prints 32 characters from the absolute address in A0.
OUTPUT    SA,H2     A0,COMMAND
          SP1       BUSY
          LX,U      X1,COMMAND
          PAIJ      $+1                 . an interrupt would overwrite a CSW from SIOF
          SIOF      X1,PRINTER
          HJ        $                   . skipped if the channel has accepted
          AAIJ      $+1
          TZ        BUSY
          J         $-1
          J         0,X9
.
. Interrupts have registers of their own. The printer interrupts twice for each line: when it has
. the data, and when the paper has moved.
IODONE    LA        A0,CSW+1
          SSL       A0,24
          AND,U     A0,ENDED
          JZ        A1,RESUME
          SZ        BUSY
          LA        A0,LINES
          AA,U      A0,1
          SA        A0,LINES
RESUME    UR        RETURN
.
TICK      LA        A0,TICKS
          AA        A0,ASLEEP           . the clock also runs out when nothing waits for it
          SA        A0,TICKS
          SZ        ASLEEP
          UR        RETURN
.
          ASCII
TOTALS    '   0 clock ticks,  0 lines      '
LINE      RES       8
.
          ORG       WINDOW
          'This is bank 1, at 010000.      '
          ORG       WINDOW+64
          'This is bank 2, at 010000 too.  '
          END       START
