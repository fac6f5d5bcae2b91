before
 Exponents
               1            2
 1    1.5000E-07 -2.5000E+100
after
first
 ** On entry, NFAC = 141 and NVAR = 140.
 ** Constraint: 1 <= NFAC <= NVAR.
 ** ABNORMAL EXIT from NAG Library routine g03caf: IFAIL =     1
 ** NAG soft failure - control returned
IFAIL 1
