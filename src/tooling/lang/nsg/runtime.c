#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The exit statuses of `tollscript run`. */
enum { FAULT = 1, TROUBLE = 2, CLOSED_PIPE = 141 };

static int64_t stack[STACK_VALUES];
static uint8_t memory[MEMORY_BYTES];

/* A word finds its values at fixed distances from `base`, which moves only where two ways meet
   with different heights. Each part of the program has its own copy, and hands it on in this. */
static ptrdiff_t saved_base;
#define AT(height) stack[base + (height)]
#define LEAVE(label) do { saved_base = base; return (label); } while (0)

static _Noreturn void output_failed(void) {
#ifdef EPIPE
    if (errno == EPIPE) {
        _Exit(CLOSED_PIPE);
    }
#endif
    fprintf(stderr, "error: standard output: %s\n", strerror(errno));
    _Exit(TROUBLE);
}

static void flush(void) {
    if (fflush(stdout) != 0) {
        output_failed();
    }
}

static inline void print(int64_t value) {
    if (printf("%" PRId64 "\n", value) < 0) {
        output_failed();
    }
}

static _Noreturn void fault(const char *message, long line, long column) {
    flush();
    fprintf(stderr, "%s\n --> %s:%ld:%ld\n", message, SOURCE_NAME, line, column);
    exit(FAULT);
}

#define FAULT_IF(test, message, line, column) \
    do { if (test) fault((message), (line), (column)); } while (0)

/* Each gives whether x and y overflow, and otherwise stores their result. */
#if defined(__GNUC__) && !defined(NSG_PLAIN_C)
#define add_overflows __builtin_add_overflow
#define subtract_overflows __builtin_sub_overflow
#define multiply_overflows __builtin_mul_overflow
#else
static inline int add_overflows(int64_t x, int64_t y, int64_t *result) {
    if (y > 0 ? x > INT64_MAX - y : x < INT64_MIN - y) {
        return 1;
    }
    *result = x + y;
    return 0;
}

static inline int subtract_overflows(int64_t x, int64_t y, int64_t *result) {
    if (y > 0 ? x < INT64_MIN + y : x > INT64_MAX + y) {
        return 1;
    }
    *result = x - y;
    return 0;
}

/* Each division has a divisor other than 0, and never INT64_MIN over -1. */
static inline int multiply_overflows(int64_t x, int64_t y, int64_t *result) {
    if (x > 0 && (y > 0 ? x > INT64_MAX / y : y < INT64_MIN / x)) {
        return 1;
    }
    if (x < 0 && (y > 0 ? x < INT64_MIN / y : y < INT64_MAX / x)) {
        return 1;
    }
    *result = x * y;
    return 0;
}
#endif

/* Runs the part that holds `label` from there, and gives the next label, or 0 at the end. */
static size_t run_from(size_t label);

int main(void) {
#ifdef SIGPIPE
    signal(SIGPIPE, SIG_IGN);
#endif
    size_t label = 0;
    do {
        label = run_from(label);
    } while (label != 0);
    flush();
    return 0;
}
