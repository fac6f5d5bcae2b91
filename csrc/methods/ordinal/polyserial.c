/* Given the standardised measure x, the level between thresholds t and u has the probability
 *
 *   P = Phi(b) - Phi(a),   a = t cosh z - x sinh z,   b = u cosh z - x sinh z,
 *
 * where z = atanh(correlation). Each pair maximises sum w log P. With A = phi(a) / P, B = phi(b) /
 * P and primes for derivatives in z, a row's score is s = B b' - A a'. Its derivatives follow from
 *
 *   ds/da = A (a a' + s),   ds/db = -B (b b' + s),   a'' = a,   b'' = b.
 *
 * The estimate solves sum w s = 0. So a unit of weight in one row changes z by
 *
 *   -(s + sum_q dq sum w ds/dq) / sum w ds/dz,
 *
 * where q is each threshold, the measure's mean and its log deviation, and dq is the row's
 * influence on it. These are the derivatives themselves, and not products of scores, which equal
 * them only under the model: a measure such as age or income is often far from normal.
 */
#include "methods/ordinal/polyserial.h"

#include <math.h>

#include "methods/ordinal/bracket.h"
#include "methods/ordinal/item.h"
#include "support/normal.h"

/* Over the rows of one pass. */
typedef struct {
    double weight, score, squared_score;
    /* The derivatives of the score in z, in a shift of x, in its log scale, and in each threshold.
     */
    double in_z, in_shift, in_scale, in_threshold[G03_MOST_LEVELS + 1];
    int first_level;
    double first_x;
    bool level_varies, x_varies;
    bool bars_one, bars_minus_one; /* some row is impossible at that correlation */
} sums;

struct g03_polyserial_pair {
    g03_bracket bracket;
    sums sums; /* those of the last pass are kept, for the influences */
    double correlation;
    bool is_done;
};

isize g03_polyserial_pair_size(void) {
    return sizeof(g03_polyserial_pair);
}

/* Beyond this a tail is near underflow, and six terms of its continued fraction are exact. */
static const double FAR_TAIL = 30;
enum { TERMS = 6 };

static double tail_over_density(double x) {
    double denominator = x;
    for (int n = TERMS; n > 0; n--)
        denominator = x + n / denominator;
    return 1 / denominator;
}

typedef struct {
    double low, high;
} ends;

/* A and B, however far an outlier takes the interval. They are 0 for a level of no width. */
static ends relative_densities(double low, double high) {
    if (high < -low) {
        ends mirrored = relative_densities(-high, -low);
        return (ends){mirrored.high, mirrored.low};
    }
    ends density;
    double probability;
    if (low < FAR_TAIL) {
        density = (ends){g03_normal_density(low), g03_normal_density(high)};
        probability = g03_normal_between(low, high);
    } else {
        density = (ends){1, exp((low - high) * (low + high) / 2)};
        probability = tail_over_density(low) - density.high * tail_over_density(high);
    }
    if (!(probability > 0))
        return (ends){0, 0};
    return (ends){density.low / probability, density.high / probability};
}

typedef struct {
    double cosh, sinh;
} turn;

static turn turn_of(const g03_polyserial_pair *pair) {
    return (turn){cosh(pair->bracket.z), sinh(pair->bracket.z)};
}

/* A row's score and its derivatives. */
typedef struct {
    double value, in_z, in_x, in_low, in_high;
} score;

static score score_of(ends level, double x, turn z) {
    double a = level.low * z.cosh - x * z.sinh, b = level.high * z.cosh - x * z.sinh;
    double a_rate = level.low * z.sinh - x * z.cosh, b_rate = level.high * z.sinh - x * z.cosh;
    ends density = relative_densities(a, b);
    /* An infinite end has no density, and so no part in what follows. */
    if (isinf(level.low))
        a = a_rate = 0;
    if (isinf(level.high))
        b = b_rate = 0;
    double s = density.high * b_rate - density.low * a_rate;
    double in_a = density.low * (a * a_rate + s), in_b = -density.high * (b * b_rate + s);
    return (score){.value = s,
                   .in_z = in_a * a_rate + in_b * b_rate + density.high * b - density.low * a,
                   .in_x = -z.sinh * (in_a + in_b) - z.cosh * (density.high - density.low),
                   .in_low = in_a * z.cosh - density.low * z.sinh,
                   .in_high = in_b * z.cosh + density.high * z.sinh};
}

static ends ends_of(const g03_item *item, int level) {
    return (ends){edge(&item->margin, level), edge(&item->margin, level + 1)};
}

static void add_row(const g03_item *item, int level, double x, double weight, turn z, sums *sum) {
    ends between = ends_of(item, level);
    score s = score_of(between, x, z);
    if (sum->weight == 0) {
        sum->first_level = level;
        sum->first_x = x;
    }
    sum->level_varies |= level != sum->first_level;
    sum->x_varies |= x != sum->first_x;
    sum->bars_one |= x < between.low || x > between.high;
    sum->bars_minus_one |= -x < between.low || -x > between.high;
    sum->weight += weight;
    sum->score += weight * s.value;
    sum->squared_score += weight * square(s.value);
    sum->in_z += weight * s.in_z;
    sum->in_shift += weight * s.in_x;
    sum->in_scale += weight * s.in_x * x;
    sum->in_threshold[level] += weight * s.in_low;
    sum->in_threshold[level + 1] += weight * s.in_high;
}

static matrix standardised(g03_workspace *ws, const g03_polyserials *all, matrix values) {
    matrix x = g03_matrix(ws, values.rows, values.cols);
    for (isize m = 0; m < x.cols; m++)
        for (isize row = 0; row < x.rows; row++)
            AT(x, row, m) = (AT(values, row, m) - all->mean[m]) / all->deviation[m];
    return x;
}

void g03_add_polyserial_rows(g03_workspace *ws, const g03_polyserials *all, g03_mixed_rows rows,
                             const double *weights) {
    const g03_item *items = g03_cut_items(ws, &all->tables);
    matrix x = standardised(ws, all, rows.values);
    for (isize j = 0; j < all->tables.levels.cols; j++) {
        const unsigned char *codes = rows.codes + j * x.rows;
        for (isize m = 0; m < all->measures; m++) {
            g03_polyserial_pair *pair = all->pairs + j * all->measures + m;
            if (pair->is_done)
                continue;
            turn z = turn_of(pair);
            for (isize row = 0; row < x.rows; row++)
                if (codes[row] && !isnan(AT(x, row, m)))
                    add_row(items + j, items[j].level[codes[row]], AT(x, row, m), weights[row], z,
                            &pair->sums);
            g03_poll(ws);
        }
    }
}

static void step(g03_polyserial_pair *pair) {
    const sums *sum = &pair->sums;
    pair->is_done = true;
    if (!(sum->level_varies && sum->x_varies)) {
        pair->correlation = NAN;
    } else if (!(sum->bars_one && sum->bars_minus_one)) {
        /* Every row is certain at that limit, so no likelihood is higher. */
        pair->correlation = sum->bars_one ? -1 : 1;
    } else {
        if (pair->bracket.steps == 0)
            pair->bracket = g03_whole_bracket();
        double length = g03_newton_step(sum->score, sum->in_z, sum->squared_score);
        pair->is_done = !g03_advance(&pair->bracket, length);
        pair->correlation = tanh(pair->bracket.z);
    }
}

bool g03_step_polyserials(const g03_polyserials *all, double *correlations, double *pair_counts) {
    bool goes_on = false;
    for (isize n = 0; n < all->tables.levels.cols * all->measures; n++) {
        g03_polyserial_pair *pair = all->pairs + n;
        if (!pair->is_done)
            step(pair);
        correlations[n] = pair->correlation;
        pair_counts[n] = pair->sums.weight;
        if (!pair->is_done) {
            pair->sums = (sums){0};
            goes_on = true;
        }
    }
    return goes_on;
}

/* `total` is the measure's weight. A row moves its mean by x / total deviations, and its log
 * deviation by (x^2 - 1) / (2 total), and every x then moves the other way.
 */
static void influences_on_pair(const g03_polyserial_pair *pair, const g03_item *item,
                               const unsigned char *codes, const double *x, double total,
                               matrix found) {
    const sums *sum = &pair->sums;
    double rate = sum->in_z < 0 ? (1 - square(pair->correlation)) / -sum->in_z : 0;
    double by_code[G03_MOST_LEVELS + 1];
    g03_change_through_thresholds(item, sum->in_threshold, by_code);
    turn z = turn_of(pair);
    for (isize row = 0; row < found.cols; row++) {
        double change = by_code[codes[row]];
        if (!isnan(x[row])) {
            change -= (sum->in_shift * x[row] + sum->in_scale * (square(x[row]) - 1) / 2) / total;
            if (codes[row])
                change += score_of(ends_of(item, item->level[codes[row]]), x[row], z).value;
        }
        AT(found, 0, row) = rate * change;
    }
}

void g03_polyserial_influences(g03_workspace *ws, const g03_polyserials *all, g03_mixed_rows rows,
                               matrix found) {
    const g03_item *items = g03_cut_items(ws, &all->tables);
    matrix x = standardised(ws, all, rows.values);
    for (isize j = 0; j < all->tables.levels.cols; j++)
        for (isize m = 0; m < all->measures; m++) {
            isize n = j * all->measures + m;
            influences_on_pair(all->pairs + n, items + j, rows.codes + j * x.rows, column(x, m),
                               all->total[m], row_of(found, n));
            g03_poll(ws);
        }
}
