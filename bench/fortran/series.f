C     INTEGRATES BY SIMPSON'S RULE, WITH THE LIBRARY'S FUNCTIONS
      F(X) = SQRT(X) * SIN(X) + EXP(-X) * ALOG(X + 1.0) + ATAN(X)
      DO 20 N = 1, 60
      H = N
      H = H / 40000.0
      SUM = 0.0
      DO 10 I = 1, 4000
      X = 2 * I
      X = X * H
   10 SUM = SUM + 4.0 * F(X - H) + 2.0 * F(X)
      AREA = (SUM - F(X)) * H / 3.0
   20 WRITE (3, 100) N, AREA
  100 FORMAT (7H RESULT, I4, E16.7)
      STOP
      END
