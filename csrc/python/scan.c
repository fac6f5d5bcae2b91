/* The quick way through a delimited file. g03/_files/scanner.py has the careful way, and gives
 * the same result for every row that is accepted here.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "python/delimited.h"

enum {
    EXACT_DIGITS = 19, /* fit in 64 bits */
    MOST_DIGITS = 80,
    LONGEST_TEXT = 100000,
    NO_MARK = 256 /* equals no character */
};

typedef struct {
    const char *start, *end;
    bool is_quoted;
} cell;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_space(char c) {
    return c == ' ' || c == '\t';
}

/* Rounds digits x 10^exponent correctly, or returns false if the exponent is too far from 0. */
static bool scale_exactly(uint64_t digits, isize exponent, double *value) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    /* Both operands are exact, so there is one rounding (Clinger 1990). */
    if (digits <= UINT64_C(1) << 53 && llabs(exponent) <= 22) {
        const double exact = (double)(int64_t)digits;
        *value = exponent < 0 ? exact / tens[-exponent] : exact * tens[exponent];
        return true;
    }
#if defined(__GNUC__) && defined(__SIZEOF_INT128__)
    /* Divides by the power of 5 in integers, to 62 or 63 bits. A remainder sets the last of them,
     * which is all that the rounding to 53 needs to know of it. The power is at least 5, so the
     * shift is to the left even where the digits fill all 64 bits.
     */
    if (digits && exponent < 0 && exponent >= -27) {
        static const uint64_t small[] = {1, 5, 25, 125, 625, 3125, 15625};
        static const uint64_t large[] = {1, 78125, 6103515625, 476837158203125};
        const uint64_t fives = small[-exponent % 7] * large[-exponent / 7];
        const int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(fives);
        const __uint128_t shifted = (__uint128_t)digits << shift;
        const uint64_t quotient = (uint64_t)(shifted / fives);
        const bool is_inexact = (__uint128_t)quotient * fives != shifted;
        const uint64_t bits = (uint64_t)(1023 + exponent - shift) << 52;
        double power_of_two;
        memcpy(&power_of_two, &bits, sizeof bits);
        *value = (double)(int64_t)(quotient | is_inexact) * power_of_two;
        return true;
    }
#endif
    return false;
}

/* strtod is given the digits without their mark, which is all that a locale changes. */
static double scale_slowly(const char *start, const char *end, isize exponent) {
    char plain[MOST_DIGITS + 32], *next = plain;
    for (; start < end; start++)
        if (is_digit(*start))
            *next++ = *start;
    snprintf(next, 32, "e%lld", exponent);
    return strtod(plain, NULL);
}

/* Appends the digits at `at` to `digits`, and returns their end. Eight at a time where that many
 * bytes lie before `limit`: pairs, then fours, then all are combined within one word.
 */
static inline const char *read_fraction(const char *at, const char *limit, uint64_t *digits) {
#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    static const uint64_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t each = UINT64_C(0x0101010101010101);
    while (limit - at >= 8) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        word ^= '0' * each;
        const uint64_t others = (word | (word + (0x80 - 10) * each)) & 0x80 * each;
        const int count = others ? __builtin_ctzll(others) / 8 : 8;
        word = word << 4 * (8 - count) << 4 * (8 - count);
        word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
        word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
        *digits = *digits * tens[count] + (uint32_t)(word * 10000 + (word >> 32));
        at += count;
        if (!is_digit(*at))
            return at;
    }
#else
    (void)limit;
#endif
    for (; is_digit(*at); at++)
        *digits = 10 * *digits + (uint64_t)(*at - '0');
    return at;
}

/* Returns the end of the finite number that starts at `at`, or NULL if none does. */
static inline const char *read_number(const char *at, const char *limit, int decimal,
                                      double *value) {
    const bool is_negative = *at == '-';
    at += is_negative | (*at == '+');
    const char *const start = at;
    uint64_t digits = 0;
    isize exponent = 0;
    for (; is_digit(*at); at++)
        digits = 10 * digits + (uint64_t)(*at - '0');
    isize count = at - start;
    if (*at == decimal) {
        const char *const fraction = ++at;
        at = read_fraction(at, limit, &digits);
        exponent = fraction - at;
        count -= exponent;
    }
    if (count == 0 || count > MOST_DIGITS)
        return NULL;
    const char *const end = at;

    if ((*at | 0x20) == 'e' || (*at | 0x20) == 'd') {
        const bool is_small = *++at == '-';
        at += is_small | (*at == '+');
        if (!is_digit(*at))
            return NULL;
        isize power = 0;
        for (; is_digit(*at) && power < 10000; at++)
            power = 10 * power + (*at - '0');
        exponent += is_small ? -power : power;
    }
    for (const char *c = start; count > EXACT_DIGITS && (*c == '0' || *c == decimal); c++)
        count -= *c == '0';

    static const double signs[] = {1, -1}; /* a branch here would be mispredicted half the time */
    double size;
    if (count <= EXACT_DIGITS && exponent == 0 && digits <= INT64_MAX)
        size = (double)(int64_t)digits;
    else if (count > EXACT_DIGITS || !scale_exactly(digits, exponent, &size))
        size = scale_slowly(start, end, exponent);
    *value = signs[is_negative] * size;
    return isinf(size) ? NULL : at;
}

static const g03_word *find_word(const g03_word *words, isize count, cell c) {
    for (const g03_word *word = words; word < words + count; word++) {
        if (word->length != c.end - c.start)
            continue;
        isize i = 0;
        while (i < word->length &&
               word->text[i] == c.start[i] + (c.start[i] >= 'A' && c.start[i] <= 'Z' ? 32 : 0))
            i++;
        if (i == word->length)
            return word;
    }
    return NULL;
}

static bool ends_cell(char c, char delimiter) {
    return c == delimiter || c == '\n' || (delimiter == ' ' && c == '\t');
}

/* Finds the trimmed text of a cell. Returns what follows it, or NULL if it is unusual. */
static const char *find_cell(const char *at, char delimiter, cell *c) {
    while (*at == ' ')
        at++;
    c->is_quoted = *at == '"';
    if (c->is_quoted) {
        for (c->start = ++at; *at != '"' || at[1] == '"'; at += *at == '"' ? 2 : 1)
            if (*at == '\n' || *at == '\0')
                return NULL;
        c->end = at++;
    } else {
        for (c->start = at; *at != '\0' && !ends_cell(*at, delimiter);)
            at++;
        c->end = at;
    }
    if (!ends_cell(*at, delimiter) || c->end - c->start > LONGEST_TEXT)
        return NULL;
    while (c->start < c->end && is_space(*c->start))
        c->start++;
    while (c->start < c->end && is_space(c->end[-1]))
        c->end--;
    return at;
}

/* Outside quotation marks, a comma that delimits cells is no decimal mark. */
static int decimal_mark(const g03_scan *scan, bool is_quoted) {
    const bool applies = scan->decimal && (is_quoted || scan->decimal != scan->delimiter);
    return applies ? scan->decimal : NO_MARK;
}

static bool is_code(const g03_column *column, double value) {
    for (isize i = 0; i < column->n_codes; i++)
        if (value == column->codes[i])
            return true;
    return false;
}

/* Reads a cell that is not empty, or returns false. */
static bool read_cell(const g03_scan *scan, cell c, const g03_column *column, double *value) {
    const bool is_number =
        read_number(c.start, c.end, decimal_mark(scan, c.is_quoted), value) == c.end;
    if (is_number && is_code(column, *value)) {
        *value = NAN;
        return true;
    }
    if (is_number && !scan->words_first)
        return true;
    const g03_word *word = find_word(column->words, column->n_words, c);
    if (word)
        *value = word->value;
    return word || is_number;
}

static void add_label(g03_scan *scan, cell c) {
    char *next = scan->labels + scan->labels_size;
    for (const char *at = c.start; at < c.end; at += c.is_quoted && *at == '"' ? 2 : 1)
        *next++ = *at;
    *next++ = '\n';
    scan->labels_size = next - scan->labels;
}

/* Returns the start of the next line, or NULL if this one is unusual. */
static const char *scan_row(g03_scan *scan, const char *at, const char *limit) {
    static const g03_column beyond_the_last = {.role = G03_COLUMN_WATCH};
    const char delimiter = scan->delimiter;
    const int decimal = decimal_mark(scan, false);
    const bool expects_numbers = !scan->words_first;
    double *const row = scan->values + scan->count * scan->n_read;
    cell label = {at, at, false};
    bool has_value = false, has_text = false;
    isize j = 0;
    for (;; j++, at++) {
        while (delimiter == ' ' && is_space(*at))
            at++;
        if (delimiter == ' ' && *at == '\n')
            break;
        const g03_column *column = j < scan->width ? scan->columns + j : &beyond_the_last;
        const bool is_read = column->role == G03_COLUMN_READ;
        double ignored, *const value = is_read ? row + column->target : &ignored;

        /* A rating is a single digit. */
        if (is_read && expects_numbers && is_digit(*at) && at[1] == delimiter && j != scan->label) {
            const double digit = *at++ - '0';
            *value = is_code(column, digit) ? NAN : digit;
            has_value = true;
            continue;
        }

        /* Most other cells are bare numbers, whose end is found by reading them. */
        const char *end =
            is_read && expects_numbers ? read_number(at, limit, decimal, value) : NULL;
        cell c = {at, end, false};
        if (end && ends_cell(*end, delimiter)) {
            if (is_code(column, *value))
                *value = NAN;
            has_value = true;
        } else if (!(end = find_cell(at, delimiter, &c))) {
            return NULL;
        } else if (c.start == c.end) {
            *value = NAN;
        } else if (j == 0 && find_word(scan->alarms, scan->n_alarms, c)) {
            return NULL;
        } else if (column->role == G03_COLUMN_SKIP) {
            has_text = true;
        } else if (read_cell(scan, c, column, value) && (is_read || isnan(*value))) {
            has_value |= is_read;
            has_text = true;
        } else {
            return NULL;
        }
        if (j == scan->label)
            label = c;
        at = end;
        if (*at == '\n') {
            j++;
            break;
        }
    }
    if (j < scan->least_width || j > 2 * scan->width || (has_text && !has_value && scan->n_read))
        return NULL;
    if (j < 2 && !has_value)
        return NULL;
    for (; j < scan->width; j++)
        if (scan->columns[j].role == G03_COLUMN_READ)
            row[scan->columns[j].target] = NAN;
    scan->kinds[scan->count] = has_value ? G03_LINE_DATA : G03_LINE_BLANK;
    if (scan->label >= 0)
        add_label(scan, label);
    return at + 1;
}

void g03_scan_rows(g03_scan *scan, const char *text, isize size) {
    while (scan->offset < size && scan->count < scan->capacity) {
        const char *at = text + scan->offset;
        if (*at == '\n') {
            scan->kinds[scan->count] = G03_LINE_EMPTY;
            if (scan->label >= 0)
                add_label(scan, (cell){at, at, false});
            at++;
        } else if (!(at = scan_row(scan, at, text + size))) {
            return;
        }
        scan->offset = at - text;
        scan->lines[scan->count++] = ++scan->line;
    }
}

isize g03_unify_line_endings(const char *text, isize size, char *result) {
    const char *from = text, *const end = text + size;
    char *to = result;
    while (from < end) {
        const char *const found = memchr(from, '\r', (size_t)(end - from));
        const size_t length = (size_t)((found ? found : end) - from);
        memcpy(to, from, length);
        to += length;
        if (!found)
            break;
        from = found + 1 + (found + 1 < end && found[1] == '\n');
        *to++ = '\n';
    }
    return to - result;
}
