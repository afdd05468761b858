. A stand-alone program for an 1100/80 with up to four processors, which count the primes below
. 10,000 together. The one that was loaded wakes the others with interprocessor interrupts. Each
. takes numbers from a counter that test-and-set guards, and interrupts the first when none is left.
.
.     ferrite asm --machine u1100 --format ipl primes.asm -o primes.tape
.     ferrite boot primes.cnf --ipl 180 --batch
.
LIMIT     EQU       10000
CONSOLE   EQU       0200                . IOU 0, channel 0, device 80
TYPE      EQU       011                 . the command to write a line
FORMATA   EQU       04
RETURN    EQU       043                 . in the register stack: P and the designators
EA0       EQU       0154                . and the A0 and A1 that an interrupt brings into use
EA1       EQU       0155
CCW0      FORM      12,24
CCW1      FORM      16,4,16
.
          ORG       0211
          J         RESUME              . the real-time clock is not wanted
          ORG       0232
          J         CALLED
.
          ORG       01000
COMMAND   CCW0      TYPE,0
          CCW1      FORMATA,0,16
STATUS    RES       2
LOCK      +         0
NEXT      +         2                   . the number to try
WORKING   +         0                   . processors that have not reported
FOUND     +         0                   . by each processor
          +         0
          +         0
          +         0
.
START     SSS       STATUS              . bits 3-0 say which processors there are
          LA,U      A2,3
WAKE      LA        A0,STATUS
          SSL       A0,0,A2
          JNB       A0,$+5
          LA        A0,WORKING
          AA,U      A0,1
          SA        A0,WORKING
          IIIX      0,A2
          ANA,U     A2,1
          JNZ       A2,WAKE
          AAIJ      $+1
          LX,U      X2,0
          LMJ       X11,COUNT
          TZ        WORKING
          J         $-1
          PAIJ      $+1
.
          LX        X2,(1,0)
          LA,U      A6,0
REPORT    LA        A0,FOUND,X2
          AA        A6,A0
          LA,U      A1,060,X2
          SA,S6     A1,EACH+1
          LX,U      X3,EACH
          LMJ       X11,PRINT
          LA,U      A0,0,*X2
          TE,U      A0,3
          J         REPORT
          LA        A0,A6
          LX,U      X3,ALL
          LMJ       X11,PRINT
          HJ        $
.
. On processor 0 this is a report, and on the others the call to work.
CALLED    SPID      EA0
          AND,U     A0,3
          JZ        A1,REPORTED
          LD        (0)                 . back to the user's registers
          LX        X2,EA1
          LMJ       X11,COUNT
          IIIX      0
          HJ        $
REPORTED  LA        A0,WORKING
          ANA,U     A0,1
          SA        A0,WORKING
RESUME    UR        RETURN
.
. Counts primes for processor X2, until the numbers run out.
COUNT     TSS       LOCK                . skips if the lock was free, and takes it
          J         COUNT
          LA        A3,NEXT
          AU,U      A3,1
          SA        A4,NEXT
          SZ        LOCK
          TG,U      A3,LIMIT
          J         0,X11
          LA,U      A5,2
DIVIDE    LA        A0,A5
          MSI       A0,A5
          TLE       A0,A3               . skips if the number is at most the square
          J         TRY
          TE        A0,A3
          J         PRIME
TRY       LA,U      A0,0
          LA        A1,A3
          DI        A0,A5
          JZ        A1,COUNT
          AA,U      A5,1
          J         DIVIDE
PRIME     LA        A0,FOUND,X2
          AA,U      A0,1
          SA        A0,FOUND,X2
          J         COUNT
.
. Types the four words at X3, with A0 as four digits in the last of them.
PRINT     LA,U      A2,3
DIGIT     DSL       A0,36
          DI,U      A0,10
          AA,U      A1,060
          LA        A4,A1
          LA        A5,A3
          DSL       A4,9                . into A5 from the left
          LA        A3,A5
          JGD       A2,DIGIT
          SA        A3,3,X3
          SX,H2     X3,COMMAND
          LX,U      X1,COMMAND
          SIOF      X1,CONSOLE
          HJ        $
WAIT      TSC       X1,CONSOLE          . code 2 while it is busy, and then code 1
          NOP
          TP        X1
          J         WAIT
          J         0,X11
.
          ASCII
EACH      'CPU    0:       '
ALL       'In all  :       '
          END       START
