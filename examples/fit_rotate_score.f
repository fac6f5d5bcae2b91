C     Six school subjects (Lawley and Maxwell 1971): two factors, a
C     varimax rotation and regression scores. Fortran 77, no module.
      PROGRAM SCHOOL
      INTEGER P, K, LWK
      PARAMETER (P=6, K=2, LWK=(5*P*P+33*P-4)/2)
      DOUBLE PRECISION S(P,P), WT(1), E(P), STAT(4), COM(P), PSI(P),
     +                 RES(P*(P-1)/2), FL(P,K), FLR(P,K), R(K,K),
     +                 FS(P,K), WK(LWK)
      INTEGER ISX(P), IOP(5), IWK(4*P+2), ITER, IFAIL
      EXTERNAL G03CAF, G03BAF, G03CCF, X04CAF
C     Only the upper triangle is read.
      DATA S /1D0, 5*0D0,
     +        .439D0, 1D0, 4*0D0,
     +        .410D0, .351D0, 1D0, 3*0D0,
     +        .288D0, .354D0, .164D0, 1D0, 2*0D0,
     +        .329D0, .320D0, .190D0, .595D0, 1D0, 0D0,
     +        .248D0, .329D0, .181D0, .470D0, .464D0, 1D0/
      DATA ISX /P*1/, IOP /5*0/
C
      IFAIL = 0
      CALL G03CAF('C', 'U', 220, P, S, P, P, ISX, K, WT, E, STAT, COM,
     +            PSI, RES, FL, P, IOP, IWK, WK, LWK, IFAIL)
      WRITE (6,10) STAT(2), STAT(4)
      CALL X04CAF('G', ' ', P, K, FL, P, 'Loadings', IFAIL)
C
      CALL G03BAF('S', 1D0, P, K, FL, P, FLR, R, K, 1D-5, 30, ITER, WK,
     +            IFAIL)
      WRITE (6,*)
      CALL X04CAF('G', ' ', P, K, FLR, P, 'Varimax loadings', IFAIL)
C
      CALL G03CCF('R', 'R', P, K, FL, P, PSI, E, R, K, FS, P, WK, IFAIL)
      WRITE (6,*)
      CALL X04CAF('G', ' ', P, K, FS, P, 'Score coefficients', IFAIL)
   10 FORMAT (' Chi-square =', F7.3, ', significance =', F6.3, /)
      END
