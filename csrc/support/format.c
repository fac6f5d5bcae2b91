/* C has no portable way to set a locale for one thread, and a finished line cannot be mended, as
 * its other commas must stay. So each conversion is made by itself.
 */
#include "support/format.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Enough for any double in %f. */
enum { LONGEST_NUMBER = 400 };

typedef struct {
    bool left, plus;
    int width, precision; /* the precision is negative if there is none */
    int longs;
    char letter;
} conversion;

typedef struct {
    char *text;
    size_t room, used;
} output;

static void put(output *out, const char *piece, size_t length) {
    size_t spare = out->room - 1 - out->used, fits = length < spare ? length : spare;
    memcpy(out->text + out->used, piece, fits);
    out->used += fits;
}

static void put_padded(output *out, conversion c, const char *piece, size_t length) {
    if (c.left)
        put(out, piece, length);
    for (size_t filled = length; filled < (size_t)c.width; filled++)
        put(out, " ", 1);
    if (!c.left)
        put(out, piece, length);
}

static int read_count(const char **format, va_list *values) {
    if (**format == '*') {
        ++*format;
        return va_arg(*values, int);
    }
    int count = 0;
    for (; **format >= '0' && **format <= '9'; ++*format)
        count = 10 * count + (**format - '0');
    return count;
}

static conversion read_conversion(const char **format, va_list *values) {
    conversion c = {.precision = -1};
    for (; **format == '-' || **format == '+'; ++*format)
        *(**format == '-' ? &c.left : &c.plus) = true;
    c.width = read_count(format, values);
    c.left |= c.width < 0;
    c.width = abs(c.width);
    if (**format == '.') {
        ++*format;
        c.precision = read_count(format, values);
    }
    for (; **format == 'l'; ++*format)
        c.longs++;
    c.letter = *(*format)++;
    return c;
}

/* The locale's mark, of one byte or more, is whatever stands between the first two runs of digits.
 */
static void write_real(char *number, conversion c, double value) {
    char plain[] = {'%', '.', '*', c.letter, '\0'},
         signed_too[] = {'%', '+', '.', '*', c.letter, '\0'};
    snprintf(number, LONGEST_NUMBER, c.plus ? signed_too : plain, c.precision, value);
    char *digits = number + strspn(number, "+-"), *mark = digits + strspn(digits, "0123456789");
    if (mark == digits || strchr("eE", *mark)) /* which also finds the end */
        return;
    const char *fraction = mark + strcspn(mark, "0123456789");
    memmove(mark + 1, fraction, strlen(fraction) + 1);
    *mark = '.';
}

static void convert(output *out, conversion c, va_list *values) {
    char number[LONGEST_NUMBER] = "%";
    const char *piece = number;
    size_t length = 0,
           most = c.letter == 's' && c.precision >= 0 ? (size_t)c.precision : (size_t)-1;
    if (c.letter == 's') {
        piece = va_arg(*values, const char *);
    } else if (c.letter == 'c') {
        number[0] = (char)va_arg(*values, int);
    } else if (c.letter == 'd') {
        long long value = c.longs == 2   ? va_arg(*values, long long)
                          : c.longs == 1 ? va_arg(*values, long)
                                         : va_arg(*values, int);
        snprintf(number, sizeof number, c.plus ? "%+lld" : "%lld", value);
    } else if (c.letter != '%') {
        write_real(number, c, va_arg(*values, double));
    }
    while (length < most && piece[length] != '\0')
        length++;
    put_padded(out, c, piece, length);
}

int g03_vformat(char *text, size_t room, const char *format, va_list values) {
    if (room == 0)
        return 0;
    output out = {text, room, 0};
    va_list rest;
    va_copy(rest, values);
    while (*format) {
        size_t plain = strcspn(format, "%");
        put(&out, format, plain);
        format += plain;
        if (*format) {
            format++;
            convert(&out, read_conversion(&format, &rest), &rest);
        }
    }
    va_end(rest);
    text[out.used] = '\0';
    return (int)out.used;
}

int g03_format(char *text, size_t room, const char *format, ...) {
    va_list values;
    va_start(values, format);
    int length = g03_vformat(text, room, format, values);
    va_end(values);
    return length;
}
