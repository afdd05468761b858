* Sorting and searching: quicksort with a stack of its own, a binary
* search for each of many keys, and a hash table with chains.
NUMBERS  EQU   X'10000'
BUCKETS  EQU   X'30000'
NODES    EQU   X'40000'            A link, a key and a count in each
COUNT    EQU   20000
MAIN     STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         SR    11,11
         L     10,=F'1961'
         L     9,=F'60'
ROUND    L     8,=A(NUMBERS)
         L     7,=A(COUNT)
FILL     BAL   14,DRAW
         ST    1,0(,8)
         LA    8,4(,8)
         BCT   7,FILL
*
* Registers 2 and 3 point at the first and last of a part.
         LA    8,STACK
         L     2,=A(NUMBERS)
         L     3,=A(NUMBERS+4*COUNT-4)
PART     CR    2,3
         BNL   POP
         L     0,0(,3)
         LR    4,2
         LR    5,2
SCAN     L     1,0(,5)
         CR    1,0
         BNL   STAYS
         L     6,0(,4)
         ST    1,0(,4)
         ST    6,0(,5)
         LA    4,4(,4)
STAYS    LA    5,4(,5)
         CR    5,3
         BL    SCAN
         MVC   0(4,3),0(4)
         ST    0,0(,4)
         LA    1,4(,4)
         ST    1,0(,8)
         ST    3,4(,8)
         LA    8,8(,8)
         LR    3,4
         SH    3,=H'4'
         B     PART
POP      C     8,=A(STACK)
         BE    SORTED
         SH    8,=H'8'
         LM    2,3,0(8)
         B     PART
*
SORTED   L     8,=A(NUMBERS)
         L     7,=A(COUNT)
SEARCH   BAL   14,DRAW
         SR    2,2
         L     3,=A(COUNT)
HALVE    LA    4,0(2,3)
         SRL   4,1
         LR    5,4
         SLL   5,2
         C     1,0(5,8)
         BH    UPPER
         LR    3,4
         B     NARROWED
UPPER    LA    2,1(,4)
NARROWED CR    2,3
         BL    HALVE
         ALR   11,2
         BCT   7,SEARCH
*
         L     2,=A(BUCKETS)
         L     3,=F'16372'
         SR    5,5
         MVCL  2,4
         L     8,=A(NODES)
         L     7,=A(4*COUNT)
TALLY    BAL   14,DRAW
         SRL   1,3
         LR    3,1
         SR    2,2
         D     2,=F'4093'
         SLL   2,2
         A     2,=A(BUCKETS)
FOLLOW   LR    3,2
         ICM   2,15,0(3)
         BZ    NEWNODE
         C     1,4(,2)
         BNE   FOLLOW
         B     COUNTED
NEWNODE  LR    2,8
         LA    8,12(,8)
         XC    0(12,2),0(2)
         ST    1,4(,2)
         ST    2,0(,3)
COUNTED  L     4,8(,2)
         LA    4,1(,4)
         ST    4,8(,2)
         ALR   11,4
         BCT   7,TALLY
         MH    11,=H'33'
         BCT   9,ROUND
*
         LR    0,11
         L     14,12(,13)
         LM    1,12,24(13)
         BR    14
*
* Leaves in register 1 a random number of 17 bits.
DRAW     LR    1,10
         M     0,=F'69069'
         AL    1,=F'1'
         LR    10,1
         SRL   1,15
         BR    14
         LTORG
STACK    DC    200F'0'
