/* g03cac: G03CAF with a Nag_E04_Opt and a real eps in place of IOP. */
#include "nagc/call.h"
#include "routines/g03caf.h"
#include "routines/options.h"

enum {
    INITIALISED = 0x4e414743,
    UNSET = -11111 /* for a default that depends on nvar */
};

typedef struct {
    g03caf_call call;
    const Nag_E04_Opt *options;
    double eps;
} request;

void e04xxc(Nag_E04_Opt *options) {
    g03_settings defaults = g03_default_settings(1, 1);
    if (options)
        *options = (Nag_E04_Opt){.list = Nag_TRUE,
                                 .print_level = Nag_Soln_Iter,
                                 .outfile = "stdout",
                                 .max_iter = UNSET,
                                 .optim_tol = defaults.accuracy,
                                 .linesearch_tol = defaults.slope_fraction,
                                 .step_max = UNSET,
                                 .local_search = Nag_TRUE,
                                 .print_deriv = Nag_TRUE,
                                 .initialised = INITIALISED};
}

static void check_initialised(g03_door *door, const void *arguments) {
    const Nag_E04_Opt *options = arguments;
    if (options && options->initialised != INITIALISED)
        nagc_fail(door, NE_OPT_NOT_INIT,
                  "On entry, options is not initialised.\nCall nag_opt_init first.");
}

/* The options never own memory, so there is none to free. */
void e04xzc(Nag_E04_Opt *options, const char *p_name, NagError *fail) {
    (void)p_name;
    nagc_enter((nagc_function){.name = "e04xzc"}, (g03_routine){.body = check_initialised}, options,
               fail);
}

static double below_one(g03_door *door, const char *name, double value, double least) {
    if (!(value >= least && value < 1))
        nagc_fail(door, NE_INVALID_REAL_RANGE_EF, "On entry, %s = %g.\nConstraint: %s <= %s < 1.0.",
                  name, value, least > 0 ? "machine precision" : "0.0", name);
    return value;
}

static bool outfile_ends(const Nag_E04_Opt *options) {
    return memchr(options->outfile, '\0', sizeof options->outfile) != NULL;
}

static void read_options(g03_door *door, const Nag_E04_Opt *options, g03_settings *settings) {
    check_initialised(door, options);
    nagc_check_member(door, "options.print_level", (int)options->print_level, Nag_NoPrint,
                      Nag_Soln_Iter_Full);
    if (!outfile_ends(options))
        nagc_fail(door, NE_BAD_PARAM, "On entry, options.outfile has no terminating null.");
    g03_monitor_every(door, options->print_level >= Nag_Iter, settings);
    settings->accuracy = below_one(door, "options.optim_tol", options->optim_tol, ROUNDOFF);
    settings->slope_fraction =
        below_one(door, "options.linesearch_tol", options->linesearch_tol, 0);
    if (options->step_max != UNSET)
        settings->longest_step = options->step_max;
    if (!(settings->longest_step >= settings->accuracy))
        nagc_fail(door, NE_INVALID_REAL_RANGE_EF,
                  "On entry, options.step_max = %g and options.optim_tol = %g.\n"
                  "Constraint: options.step_max >= options.optim_tol.",
                  settings->longest_step, settings->accuracy);
    if (options->max_iter != UNSET) {
        settings->persistent = false;
        settings->max_evaluations = options->max_iter;
    }
    if (settings->max_evaluations < 1)
        nagc_fail(door, NE_INVALID_INT_RANGE_1,
                  "On entry, options.max_iter = %lld.\nConstraint: options.max_iter >= 1.",
                  settings->max_evaluations);
}

/* In the layout of NAG's optimiser, whose lines on derivatives and memory never vary here. */
static void list_settings(g03_door *door, const Nag_E04_Opt *options, const g03_settings *settings,
                          isize nvar) {
    g03_unit unit = G03_ADVISORY_UNIT;
    const char *level = x04nbc((int)options->print_level);
    g03_print(door, unit, "\nParameters to e04lbc\n--------------------\n");
    g03_print(door, unit, "Number of variables........... %3lld\n", nvar);
    g03_print(door, unit, "optim_tol............... %9.2e    linesearch_tol.......... %9.2e",
              settings->accuracy, settings->slope_fraction);
    g03_print(door, unit, "step_max................ %9.2e    max_iter................ %9lld",
              settings->longest_step, settings->max_evaluations);
    g03_print(door, unit, "%.*s %s    machine precision....... %9.2e", 33 - (int)strlen(level),
              "print_level..............", level, ROUNDOFF);
    g03_print(door, unit, "deriv_check.............     Nag_FALSE");
    g03_print(door, unit, "outfile................. %9s\n",
              *options->outfile ? options->outfile : "stdout");
    g03_print(door, unit,
              "Memory allocation:\n"
              "state...................      User\n"
              "hesl....................      User    hesd...................       User");
}

static void analyse(g03_door *door, const void *arguments) {
    const request *asked = arguments;
    const g03caf_call *call = &asked->call;
    const Nag_E04_Opt *options = asked->options;
    g03caf_check_sizes(door, call, G03_ML);
    g03_settings settings = g03_default_settings(call->sample.nvar, call->nfac);
    if (options)
        read_options(door, options, &settings);
    settings.lower = below_one(door, "eps", asked->eps, ROUNDOFF);

    g03caf_problem problem = g03caf_read(door, call, G03_ML);
    g03_bound_on_input_scale(&door->ws, problem.input, &settings);
    if (options && options->list)
        list_settings(door, options, &settings, call->sample.nvar);
    g03_solution solution = g03caf_solve(door, &problem, settings);
    if (options && options->print_level == Nag_Soln)
        settings.monitor(&settings, &solution);
    g03caf_check_convergence(door, &settings, &solution);
}

/* NULL for stdout, and for options that are going to be refused. */
static const char *file_named(const Nag_E04_Opt *options) {
    bool readable = options && options->initialised == INITIALISED && outfile_ends(options);
    return readable && strcmp(options->outfile, "stdout") != 0 ? options->outfile : NULL;
}

void g03cac(Nag_FacMat kind, Integer n, Integer m, const double x[], Integer tdx, Integer nvar,
            const Integer isx[], Integer nfac, const double wt[], double e[], double stat[],
            double com[], double psi[], double res[], double fl[], Integer tdfl,
            Nag_E04_Opt *options, double eps, NagError *fail) {
    nagc_choice input = {kind, Nag_DataCorr, "DSC"};
    nagc_term terms[] = {{"MATRIX", .choice = input},
                         {"X", .stride = "tdx"},
                         {"FL", .stride = "tdfl"},
                         {"acc", .c = "options.optim_tol"},
                         {"maxfun", .c = "options.max_iter"},
                         {"IOP(3), or lower IOP(4)", .c = "options.max_iter or options.optim_tol"},
                         {NULL}};
    g03_sample sample = {nagc_letter(input), wt ? 'W' : 'U', n, m, nagc_rows(x, tdx), tdx, nvar,
                         nagc_integers(isx), nagc_reals(wt)};
    g03caf_call call = {sample,          nfac,
                        nagc_reals(e),   nagc_reals(stat),
                        nagc_reals(com), nagc_reals(psi),
                        nagc_reals(res), nagc_rows(fl, tdfl),
                        .ldfl = tdfl};
    nagc_enter((nagc_function){"g03cac", terms, .outfile = file_named(options)},
               (g03_routine){.body = analyse, .decomposition_ifail = IFAIL_NO_DECOMPOSITION},
               &(request){call, options, eps}, fail);
}
