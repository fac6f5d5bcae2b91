#include "nagc/wording.h"

#include "nagc/include/nag.h"
#include "support/format.h"

/* Not <ctype.h>, which follows the locale. */
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"
#define WORD CAPITALS DIGITS "abcdefghijklmnopqrstuvwxyz_"

typedef struct {
    const char *rest; /* of the message */
    const nagc_term *terms;
    bool by_rows;
    nagc_choice choice; /* the last enum that was named */
    char *text;
    size_t room;
} translation;

int nagc_letter(nagc_choice choice) {
    bool member =
        choice.given >= choice.first && choice.given - choice.first < (int)strlen(choice.letters);
    return member ? choice.letters[choice.given - choice.first] : '?';
}

PRINTF_LIKE(2) static void put(translation *t, const char *format, ...) {
    size_t used = strlen(t->text);
    va_list values;
    va_start(values, format);
    g03_vformat(t->text + used, t->room - used, format, values);
    va_end(values);
}

/* The term that `text` starts with, or else the blank one that ends the list. */
static const nagc_term *find_term(const nagc_term *term, const char *text) {
    for (; term->fortran; term++) {
        size_t length = strlen(term->fortran);
        if (strncmp(text, term->fortran, length) == 0 && strspn(text + length, WORD) == 0)
            break;
    }
    return term;
}

/* WT(i) becomes wt[i-1], WT(3) wt[2], and X(3,1) x[2*tdx + 0]. */
static void put_subscripts(translation *t, const char *stride) {
    char *end;
    long long i = strtoll(t->rest + 1, &end, 10) - 1;
    if (end == t->rest + 1) {
        put(t, "[%c-1]", *end);
    } else if (*end != ',') {
        put(t, "[%lld]", i);
    } else if (stride) { /* or else a scalar, which the routine holds as a matrix of order 1 */
        long long j = strtoll(end + 1, NULL, 10) - 1;
        put(t, "[%lld*%s + %lld]", t->by_rows ? i : j, stride, t->by_rows ? j : i);
    }
    t->rest = strchr(end, ')') + 1;
}

static void put_member(translation *t) {
    const char *letter = strchr(t->choice.letters, t->rest[1]);
    int value = letter ? t->choice.first + (int)(letter - t->choice.letters) : t->choice.given;
    if (x04nbc(value))
        put(t, "%s", x04nbc(value));
    else
        put(t, "%d", value);
    t->rest += strlen("'?'");
}

static void put_word(translation *t, size_t length) {
    const char *word = t->rest;
    const nagc_term *term = find_term(t->terms, word);
    bool in_capitals = strspn(word, CAPITALS) == length;
    bool is_article = !term->fortran && strncmp(word, "A ", 2) == 0;
    t->rest += term->fortran ? strlen(term->fortran) : length;
    if (term->choice.letters)
        t->choice = term->choice;

    const char *name =
        strncmp(word, "LD", 2) == 0 ? find_term(t->terms, word + 2)->stride : term->c;
    if (name)
        put(t, "%s", name);
    else if (in_capitals && !is_article)
        for (size_t i = 0; i < length; i++)
            put(t, "%c", word[i] - 'A' + 'a');
    else
        put(t, "%.*s", (int)length, word);
    if (in_capitals && *t->rest == '(')
        put_subscripts(t, term->stride);
}

static bool numbers_a_column(const char *message) {
    for (const char *at = message; (at = strstr(at, "olumn")); at++)
        if (strspn(at + strcspn(at, " "), " " DIGITS) > 1)
            return true;
    return false;
}

void nagc_reword(const char *message, const nagc_term *terms, bool by_rows, char *text,
                 size_t room) {
    translation t = {message, terms, by_rows, .text = text, .room = room};
    while (*t.rest) {
        size_t length = strspn(t.rest, WORD);
        if (length > 0)
            put_word(&t, length);
        else if (t.choice.letters && t.rest[0] == '\'' && t.rest[1] && t.rest[2] == '\'')
            put_member(&t);
        else
            put(&t, "%c", *t.rest++);
    }
    if (numbers_a_column(message))
        put(&t, "\nColumns are counted from 1.");
}
