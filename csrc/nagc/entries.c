/* The functions that only pack their arguments for a routine, and say what C calls them. */
#include "nagc/call.h"
#include "routines/routines.h"

void g03aac(Nag_PrinCompMat pcmatrix, Nag_PrinCompScores scores, Integer n, Integer m,
            const double x[], Integer tdx, const Integer isx[], double s[], const double wt[],
            Integer nvar, double e[], Integer tde, double p[], Integer tdp, double v[], Integer tdv,
            NagError *fail) {
    nagc_choice analysed = {pcmatrix, Nag_MatCorrelation, "CSUV"};
    nagc_choice scaling = {scores, Nag_ScoresStand, "SUZE"};
    nagc_term terms[] = {{"MATRIX", "pcmatrix", .choice = analysed},
                         {"STD", "scores", .choice = scaling},
                         {"X", .stride = "tdx"},
                         {"E", .stride = "tde"},
                         {"P", .stride = "tdp"},
                         {"V", .stride = "tdv"},
                         {NULL}};
    g03aaf_call call = {nagc_letter(analysed),
                        nagc_letter(scaling),
                        wt ? 'W' : 'U',
                        n,
                        m,
                        nagc_rows(x, tdx),
                        tdx,
                        nagc_integers(isx),
                        nagc_reals(s),
                        nagc_reals(wt),
                        nvar,
                        nagc_rows(e, tde),
                        tde,
                        nagc_rows(p, tdp),
                        tdp,
                        nagc_rows(v, tdv),
                        tdv};
    nagc_enter((nagc_function){"g03aac", .terms = terms}, g03aaf_routine, &call, fail);
}

void g03bac(Nag_RotationLoading stand, double g, Integer nvar, Integer k, const double fl[],
            Integer tdf, double flr[], double r[], Integer tdr, double acc, Integer maxit,
            Integer *iter, NagError *fail) {
    nagc_choice rows = {stand, Nag_RoLoadStand, "SU"};
    nagc_term terms[] = {{"STAND", .choice = rows},
                         {"FL", .stride = "tdf"},
                         {"FLR", .stride = "tdf"},
                         {"R", .stride = "tdr"},
                         {NULL}};
    g03baf_call call = {
        nagc_letter(rows), g,   nvar, k,     nagc_rows(fl, tdf), tdf, nagc_rows(flr, tdf),
        nagc_rows(r, tdr), tdr, acc,  maxit, nagc_integers(iter)};
    nagc_enter((nagc_function){"g03bac", .terms = terms}, g03baf_routine, &call, fail);
}

void g03bcc(Nag_TransNorm stand, Nag_RotationScale pscale, Integer n, Integer m, double x[],
            Integer tdx, double y[], Integer tdy, double yhat[], double r[], Integer tdr,
            double *alpha, double *rss, double res[], NagError *fail) {
    nagc_choice form = {stand, Nag_NoTransNorm, "NZCUSM"}, dilation = {pscale, Nag_LsqScale, "SU"};
    nagc_term terms[] = {{"STAND", .choice = form},
                         {"PSCALE", .choice = dilation},
                         {"X", .stride = "tdx"},
                         {"Y", .stride = "tdy"},
                         {"YHAT", .stride = "tdy"},
                         {"R", .stride = "tdr"},
                         {NULL}};
    g03bcf_call call = {nagc_letter(form),
                        nagc_letter(dilation),
                        n,
                        m,
                        nagc_rows(x, tdx),
                        tdx,
                        nagc_rows(y, tdy),
                        tdy,
                        nagc_rows(yhat, tdy),
                        nagc_rows(r, tdr),
                        tdr,
                        nagc_reals(alpha),
                        nagc_reals(rss),
                        nagc_reals(res)};
    nagc_enter((nagc_function){"g03bcc", .terms = terms}, g03bcf_routine, &call, fail);
}

void g03bdc(Nag_RotationLoading stand, Integer n, Integer m, const double x[], Integer pdx,
            const double ro[], Integer pdro, double power, double fp[], Integer pdfp, double r[],
            Integer pdr, double phi[], Integer pdphi, double fs[], Integer pdfs, NagError *fail) {
    nagc_choice rows = {stand, Nag_RoLoadStand, "SU"};
    nagc_term terms[] = {{"STAND", .choice = rows}, {"X", .stride = "pdx"},
                         {"RO", .stride = "pdro"},  {"FP", .stride = "pdfp"},
                         {"R", .stride = "pdr"},    {"PHI", .stride = "pdphi"},
                         {"FS", .stride = "pdfs"},  {NULL}};
    g03bdf_call call = {nagc_letter(rows),
                        n,
                        m,
                        nagc_rows(x, pdx),
                        pdx,
                        nagc_rows(ro, pdro),
                        pdro,
                        power,
                        nagc_rows(fp, pdfp),
                        pdfp,
                        nagc_rows(r, pdr),
                        pdr,
                        nagc_rows(phi, pdphi),
                        pdphi,
                        nagc_rows(fs, pdfs),
                        pdfs};
    nagc_enter((nagc_function){"g03bdc", .terms = terms}, g03bdf_routine, &call, fail);
}

void g03ccc(Nag_FacScoreMethod method, Nag_FacRotation rotate, Integer nvar, Integer nfac,
            const double fl[], Integer tdfl, const double psi[], const double e[], const double r[],
            Integer tdr, double fs[], Integer tdfs, NagError *fail) {
    nagc_choice estimator = {method, Nag_FacScoreRegsn, "RB"};
    nagc_choice rotation = {rotate, Nag_FacRotate, "RU"};
    nagc_term terms[] = {{"METHOD", .choice = estimator}, {"ROTATE", .choice = rotation},
                         {"FL", .stride = "tdfl"},        {"R", .stride = "tdr"},
                         {"FS", .stride = "tdfs"},        {NULL}};
    g03ccf_call call = {nagc_letter(estimator),
                        nagc_letter(rotation),
                        nvar,
                        nfac,
                        nagc_rows(fl, tdfl),
                        tdfl,
                        nagc_reals(psi),
                        nagc_reals(e),
                        nagc_rows(r, tdr),
                        tdr,
                        nagc_rows(fs, tdfs),
                        tdfs};
    nagc_enter((nagc_function){"g03ccc", .terms = terms}, g03ccf_routine, &call, fail);
}

void g03zac(Integer n, Integer m, const double x[], Integer tdx, Integer nvar, const Integer isx[],
            const double s[], const double e[], double z[], Integer tdz, NagError *fail) {
    nagc_term terms[] = {{"X", .stride = "tdx"}, {"Z", .stride = "tdz"}, {NULL}};
    g03zaf_call call = {n,
                        m,
                        nagc_rows(x, tdx),
                        tdx,
                        nvar,
                        nagc_integers(isx),
                        nagc_reals(s),
                        nagc_reals(e),
                        nagc_rows(z, tdz),
                        tdz};
    nagc_enter((nagc_function){"g03zac", .terms = terms}, g03zaf_routine, &call, fail);
}

void g02bxc(Integer n, Integer m, const double x[], Integer tdx, const Integer sx[],
            const double wt[], double *sw, double wmean[], double std[], double r[], Integer tdr,
            double v[], Integer tdv, NagError *fail) {
    nagc_term terms[] = {{"X", .stride = "tdx"},
                         {"R", .stride = "tdr"},
                         {"V", .stride = "tdv"},
                         {"XBAR", .c = "wmean"},
                         {NULL}};
    g02bxf_call call = {wt ? 'W' : 'U',
                        n,
                        m,
                        nagc_rows(x, tdx),
                        tdx,
                        nagc_reals(wt),
                        nagc_reals(wmean),
                        nagc_reals(std),
                        nagc_rows(v, tdv),
                        tdv,
                        nagc_rows(r, tdr)};
    nagc_enter((nagc_function){"g02bxc", .terms = terms}, g02bxf_routine,
               &(g02bxf_request){&call, tdr, nagc_integers(sx), nagc_reals(sw)}, fail);
}

typedef struct {
    Nag_OrderType order;
    x04caf_call call;
} print_request;

static void print_matrix(g03_door *door, const void *arguments) {
    const print_request *asked = arguments;
    nagc_check_member(door, "order", (int)asked->order, Nag_RowMajor, Nag_ColMajor);
    x04caf_routine.body(door, &asked->call);
}

void x04cac(Nag_OrderType order, Nag_MatrixType part, Nag_DiagType diag, Integer m, Integer n,
            const double a[], Integer pda, const char *title, const char *outfile, NagError *fail) {
    nagc_choice shape = {part, Nag_GeneralMatrix, "GLU"}, diagonal = {diag, Nag_NonRefDiag, "BUN"};
    nagc_term terms[] = {
        {"MATRIX", .choice = shape}, {"DIAG", .choice = diagonal}, {"A", .stride = "pda"}, {NULL}};
    bool by_columns = order == Nag_ColMajor;
    x04caf_call call = {nagc_letter(shape),
                        nagc_letter(diagonal),
                        m,
                        n,
                        by_columns ? nagc_columns(a, pda) : nagc_rows(a, pda),
                        pda,
                        title,
                        title ? (isize)strlen(title) : 0};
    nagc_enter((nagc_function){"x04cac", terms, by_columns, outfile},
               (g03_routine){.body = print_matrix}, &(print_request){order, call}, fail);
}

double x02ajc(void) {
    return x02ajf_run();
}
