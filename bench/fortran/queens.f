C     COUNTS THE WAYS TO PLACE UP TO 12 QUEENS, BY BACKTRACKING
      DIMENSION KOL(12), NUSED(12), NUP(24), NDOWN(24)
      DO 90 N = 4, 12
      DO 10 I = 1, 12
      NUSED(I) = 0
      NUP(I) = 0
      NUP(I+12) = 0
      NDOWN(I) = 0
   10 NDOWN(I+12) = 0
      NWAYS = 0
      I = 1
   20 J = 0
   30 J = J + 1
      IF (J - N) 40, 40, 70
   40 K = I + J
      L = I - J + N
      IF (NUSED(J) + NUP(K) + NDOWN(L)) 30, 50, 30
   50 IF (I - N) 60, 55, 55
   55 NWAYS = NWAYS + 1
      GO TO 30
   60 KOL(I) = J
      NUSED(J) = 1
      NUP(K) = 1
      NDOWN(L) = 1
      I = I + 1
      GO TO 20
   70 I = I - 1
      IF (I) 90, 90, 80
   80 J = KOL(I)
      K = I + J
      L = I - J + N
      NUSED(J) = 0
      NUP(K) = 0
      NDOWN(L) = 0
      GO TO 30
   90 WRITE (3, 100) N, NWAYS
  100 FORMAT (7H RESULT, I4, I9)
      STOP
      END
