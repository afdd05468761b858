C     SOLVES SYSTEMS OF 40 EQUATIONS BY ELIMINATION, WITH PIVOTING
      DOUBLE PRECISION A, X, T, TOTAL
      DIMENSION A(40,41), X(40)
      NSEED = 1234
      TOTAL = 0.0
      DO 90 NRUN = 1, 600
      DO 10 I = 1, 40
      DO 10 J = 1, 41
      NSEED = NSEED * 1021 + 77
      NSEED = NSEED - NSEED / 65536 * 65536
   10 A(I,J) = NSEED / 16 - 2000
      DO 50 K = 1, 39
      M = K
      DO 20 I = K, 40
      IF (A(I,K) * A(I,K) - A(M,K) * A(M,K)) 20, 20, 15
   15 M = I
   20 CONTINUE
      DO 30 J = K, 41
      T = A(K,J)
      A(K,J) = A(M,J)
   30 A(M,J) = T
      K1 = K + 1
      DO 40 I = K1, 40
      T = A(I,K) / A(K,K)
      DO 40 J = K1, 41
   40 A(I,J) = A(I,J) - T * A(K,J)
   50 CONTINUE
      DO 80 L = 1, 40
      I = 41 - L
      X(I) = A(I,41) / A(I,I)
      TOTAL = TOTAL + X(I)
      DO 80 J = 1, I
   80 A(J,41) = A(J,41) - A(J,I) * X(I)
   90 CONTINUE
      WRITE (3, 100) TOTAL
  100 FORMAT (7H RESULT, D25.15)
      STOP
      END
