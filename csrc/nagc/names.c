/* The names of the enums' members and of the error codes. */
#include "nagc/include/nag.h"

/* A list ends with the answers for what is not in it. */
typedef struct {
    const char *name;
    int value;
} named;

#define NAMED(constant) {#constant, constant}

static const named members[] = {NAMED(Nag_FALSE),
                                NAMED(Nag_TRUE),
                                NAMED(Nag_RowMajor),
                                NAMED(Nag_ColMajor),
                                NAMED(Nag_GeneralMatrix),
                                NAMED(Nag_LowerMatrix),
                                NAMED(Nag_UpperMatrix),
                                NAMED(Nag_NonRefDiag),
                                NAMED(Nag_UnitDiag),
                                NAMED(Nag_NonUnitDiag),
                                NAMED(Nag_DataCorr),
                                NAMED(Nag_DataCovar),
                                NAMED(Nag_MatCorr_Covar),
                                NAMED(Nag_RoLoadStand),
                                NAMED(Nag_RoLoadNotStand),
                                NAMED(Nag_FacScoreRegsn),
                                NAMED(Nag_FacScoreBart),
                                NAMED(Nag_FacRotate),
                                NAMED(Nag_FacNoRotate),
                                NAMED(Nag_LsqScale),
                                NAMED(Nag_NotLsqScale),
                                NAMED(Nag_NoTransNorm),
                                NAMED(Nag_Orig),
                                NAMED(Nag_OrigCentroid),
                                NAMED(Nag_Norm),
                                NAMED(Nag_OrigNorm),
                                NAMED(Nag_OrigNormCentroid),
                                NAMED(Nag_MatCorrelation),
                                NAMED(Nag_MatStandardised),
                                NAMED(Nag_MatSumSq),
                                NAMED(Nag_MatVarCovar),
                                NAMED(Nag_ScoresStand),
                                NAMED(Nag_ScoresNotStand),
                                NAMED(Nag_ScoresUnitVar),
                                NAMED(Nag_ScoresEigenval),
                                NAMED(Nag_NoPrint),
                                NAMED(Nag_Soln),
                                NAMED(Nag_Iter),
                                NAMED(Nag_Soln_Iter),
                                NAMED(Nag_Soln_Iter_Full),
                                {NULL, -1}};

static const named codes[] = {NAMED(NE_NOERROR),
                              NAMED(NE_BAD_PARAM),
                              NAMED(NE_INT_ARG_LT),
                              NAMED(NE_2_INT_ARG_LT),
                              NAMED(NE_2_INT_ARG_LE),
                              NAMED(NE_2_INT_ARG_GT),
                              NAMED(NE_REAL_ARG_LT),
                              NAMED(NE_REAL_ARG_LE),
                              NAMED(NE_REAL_ARRAY_INPUT),
                              NAMED(NE_INVALID_INT_RANGE_1),
                              NAMED(NE_INVALID_REAL_RANGE_EF),
                              NAMED(NE_OPT_NOT_INIT),
                              NAMED(NE_NULL_ARRAY),
                              NAMED(NE_ARRAY_SIZE),
                              NAMED(NE_NOT_FINITE),
                              NAMED(NE_OVERFLOW),
                              NAMED(NE_NEG_WEIGHT_ELEMENT),
                              NAMED(NE_VAR_INCL_INDICATED),
                              NAMED(NE_OBSERV_LT_VAR),
                              NAMED(NE_MAT_RANK),
                              NAMED(NE_VAR_EQ_ZERO),
                              NAMED(NE_ZERO_EIGVALS),
                              NAMED(NE_NORM_ZERO_PTS),
                              NAMED(NE_LSQ_SCAL_ZERO_PTS),
                              NAMED(NE_SVD_NOT_CONV),
                              NAMED(NE_ACC_ITER),
                              NAMED(NE_ALLOC_FAIL),
                              NAMED(NE_NOT_APPEND_FILE),
                              NAMED(NE_WRITE_ERROR),
                              NAMED(NE_INTERNAL_ERROR),
                              NAMED(NW_TOO_MANY_ITER),
                              NAMED(NW_COND_MIN),
                              NAMED(NE_NO_LICENCE),
                              NAMED(NE_INT),
                              NAMED(NE_INT_2),
                              NAMED(NE_INT_ARG_LE),
                              NAMED(NE_NEG_WEIGHT),
                              NAMED(NE_SW_LT_ONE),
                              NAMED(NE_NEG_SX),
                              NAMED(NE_POS_SX),
                              NAMED(NE_NOT_WRITE_FILE),
                              NAMED(NE_NOT_CLOSE_FILE),
                              {NULL, -1}};

static int value_of(const named *list, const char *name) {
    while (list->name && !(name && strcmp(list->name, name) == 0))
        list++;
    return list->value;
}

static const char *name_of(const named *list, int value) {
    while (list->name && list->value != value)
        list++;
    return list->name;
}

int x04nac(const char *name) {
    return value_of(members, name);
}

const char *x04nbc(int value) {
    return name_of(members, value);
}

int x04ncc(const char *name) {
    return value_of(codes, name);
}

const char *x04ndc(int code) {
    return name_of(codes, code);
}
