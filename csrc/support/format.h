/* snprintf, with a point for the decimal mark whatever locale the calling program has set. */
#ifndef G03_FORMAT_H
#define G03_FORMAT_H

#include <stdarg.h>
#include <stddef.h>

#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_LIKE(format_at) __attribute__((format(gnu_printf, format_at, format_at + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, format_at + 1)))
#else
#define PRINTF_LIKE(format_at)
#endif

/* They take d (with l or ll), c, s, e, f and g in either case, the flags - and +, and a width and a
 * precision. They return the length that was written, which is cut to fit the room.
 */
PRINTF_LIKE(3) int g03_format(char *text, size_t room, const char *format, ...);
int g03_vformat(char *text, size_t room, const char *format, va_list values);

#endif
