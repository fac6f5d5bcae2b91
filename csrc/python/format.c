/* "%.10g" for millions of scores, for which printf would take longer than all the rest. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "python/delimited.h"

enum { DIGITS = 10 };

/* Finds the rounded digits of x > 0, and returns the power of ten of the first. */
static int round_to_digits(double x, char digits[DIGITS]) {
    double scale = 1e9;
    int exponent = 0;
    for (; exponent > -12 && x * scale < 1e9; exponent--)
        scale *= 10;
    for (; exponent < 9 && x * scale >= 1e10; exponent++)
        scale /= 10;
    /* The scale is exact, so the product is within 1e-6. That matters only beside a tie. */
    const double scaled = x * scale;
    if (scaled > 1e9 && scaled < 1e10 - 1) {
        long long whole = (long long)(scaled + 0.5);
        if (fabs(scaled - (double)whole) < 0.4999) {
            for (int i = DIGITS - 1; i >= 0; i--, whole /= 10)
                digits[i] = (char)('0' + whole % 10);
            return exponent;
        }
    }
    char printed[48];
    snprintf(printed, sizeof printed, "%.*e", DIGITS - 1, x);
    const char *const letter = strrchr(printed, 'e');
    digits[0] = printed[0];
    memcpy(digits + 1, letter - (DIGITS - 1), DIGITS - 1);
    return atoi(letter + 1);
}

static char *append(char *next, const char *text, int length) {
    return (char *)memcpy(next, text, (size_t)length) + length;
}

static char *format_number(char *next, double x) {
    if (signbit(x))
        *next++ = '-';
    if (x == 0 || isinf(x))
        return x == 0 ? append(next, "0", 1) : append(next, "inf", 3);
    char digits[DIGITS];
    const int exponent = round_to_digits(fabs(x), digits);
    int count = DIGITS;
    while (digits[count - 1] == '0')
        count--;
    if (exponent < 0 && exponent >= -4)
        return append(append(next, "0.000", 1 - exponent), digits, count);

    const bool is_fixed = exponent >= 0 && exponent < DIGITS;
    const int whole = is_fixed ? exponent + 1 : 1;
    next = append(next, digits, whole);
    if (count > whole)
        next = append(append(next, ".", 1), digits + whole, count - whole);
    if (is_fixed)
        return next;
    char power[16];
    return append(next, power, snprintf(power, sizeof power, "e%+03d", exponent));
}

isize g03_format_rows(isize n, isize k, const double *values, char *text) {
    char *next = text;
    for (isize i = 0; i < n; i++)
        for (isize j = 0; j < k; j++) {
            if (!isnan(values[i * k + j]))
                next = format_number(next, values[i * k + j]);
            *next++ = j + 1 < k ? ',' : '\n';
        }
    return next - text;
}
