PSI from and to  0.640  0.640
the mock G03EAF, with X02AJF and DASUM:  0.25 -1.00
the mock G02BXF
the mock X04CAF
X02AJF:  0.25
 ** On entry, NFAC = 5 and NVAR = 4.
 ** Constraint: 1 <= NFAC <= NVAR.
 ** ABNORMAL EXIT from NAG Library routine g03caf: IFAIL =     1
 ** NAG soft failure - control returned
Unit 20: ** On entry, NFAC = 6 and NVAR = 4.
Unit 20: ** Constraint: 1 <= NFAC <= NVAR.
Unit 20: ** ABNORMAL EXIT from NAG Library routine g03caf: IFAIL =     1
Unit 20: ** NAG soft failure - control returned
Unit 21 has the monitoring: T
