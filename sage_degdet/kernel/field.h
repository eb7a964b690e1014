/*
 * Arithmetic in a prime field, or in a small field by tables of logarithms.
 *
 * ELEMENT_BITS is 32, for primes below 2^31, or 64, for primes below 2^62. In both kinds of field
 * the codes below the characteristic stand for themselves.
 */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef __SIZEOF_INT128__
#error "The kernel needs integers of 128 bits, as gcc and clang have on 64-bit machines."
#endif

typedef __int128 potential_t;

#if ELEMENT_BITS == 32
typedef uint32_t element_t;
typedef uint64_t product_t;
#else
typedef uint64_t element_t;
typedef unsigned __int128 product_t;
#endif

/* The address sanitizer sees whole buffers. These checks see their rows and columns. */
#ifdef CHECK_BOUNDS
static inline Py_ssize_t below(Py_ssize_t index, Py_ssize_t end) {
    if (index < 0 || index >= end) {
        fprintf(stderr, "sage_degdet: the index %zd is not below %zd\n", index, end);
        abort();
    }
    return index;
}
#else
#define below(index, end) (index)
#endif

/*
 * The tables are those of ``arrays/table_field.py``, and are NULL for a prime field. The logarithm
 * of zero is 3 (size - 1), and ``exp`` is zero wherever a sum with that lands.
 */
typedef struct {
    element_t p, size;
    const int32_t *log, *exp, *zech;
} Field;

/* An element that is ready to multiply others: with its logarithm, or with Shoup's quotient. */
typedef struct {
    element_t value, hint;
} Factor;

static inline Factor factor(const Field *F, element_t x) {
    if (F->log)
        return (Factor){x, F->log[x]};
    return (Factor){x, ((product_t)x << ELEMENT_BITS) / F->p};
}

/* Reduce a number below 2 p. Unsigned wrapping makes this a minimum, which vectorizes. */
static inline element_t folded(element_t x, element_t p) {
    return (element_t)(x - p) < x ? x - p : x;
}

static inline element_t times_modulo(Factor f, element_t x, element_t p) {
    return folded(f.value * x - (element_t)(((product_t)f.hint * x) >> ELEMENT_BITS) * p, p);
}

static inline element_t times(const Field *F, Factor f, element_t x) {
    return F->log ? (element_t)F->exp[f.hint + F->log[x]] : times_modulo(f, x, F->p);
}

static inline element_t plus(const Field *F, element_t x, element_t y) {
    if (!F->log)
        return folded(x + y, F->p);
    if (F->p == 2)
        return x ^ y;
    return F->exp[F->log[x] + F->zech[F->log[y] - F->log[x] + 3 * ((int32_t)F->size - 1)]];
}

static inline element_t negative(const Field *F, element_t x) {
    if (F->log)
        return F->exp[F->log[x] + F->log[F->p - 1]];
    return x ? F->p - x : 0;
}

/* Invert a nonzero element; modulo a prime, by Euclid's algorithm. */
static element_t inverse(const Field *F, element_t x) {
    if (F->log)
        return F->exp[F->size - 1 - F->log[x]];
    int64_t own = 1, other = 0; /* own x0 = x and other x0 = y, for the x0 that was given */
    for (element_t y = F->p; x > 1;) {
        element_t quotient = y / x, remainder = y % x;
        int64_t next = other - (int64_t)quotient * own;
        y = x, other = own;
        x = remainder, own = next;
    }
    return own < 0 ? own + (int64_t)F->p : own;
}

static inline __attribute__((always_inline)) void add_modulo(
    element_t *restrict target, Factor f, const element_t *restrict source, Py_ssize_t n,
    element_t p
) {
    for (Py_ssize_t k = 0; k < n; k++)
        target[k] = folded(target[k] + times_modulo(f, source[k], p), p);
}

/* The same loop again, for processors that say at run time that they have AVX2. */
#if ELEMENT_BITS == 32 && defined(__x86_64__) && defined(__linux__) && !defined(PORTABLE)
#define HAS_AVX2 __builtin_cpu_supports("avx2")
__attribute__((target("avx2")))
#else
#define HAS_AVX2 0
#endif
static void add_modulo_by_avx2(
    element_t *restrict target, Factor f, const element_t *restrict source, Py_ssize_t n,
    element_t p
) {
    add_modulo(target, f, source, n, p);
}

/* Add a multiple of n elements to n others, which do not overlap them. */
static inline void add_multiple(
    const Field *F, element_t *target, Factor f, const element_t *source, Py_ssize_t n
) {
    if (F->log) {
        for (Py_ssize_t k = 0; k < n; k++)
            if (source[k])
                target[k] = plus(F, target[k], times(F, f, source[k]));
    } else if (n >= 8 && HAS_AVX2) {
        add_modulo_by_avx2(target, f, source, n, F->p);
    } else {
        add_modulo(target, f, source, n, F->p);
    }
}

/* Draw a nonzero element, by the generator SplitMix64. No answer depends on its quality. */
static inline element_t draw(const Field *F, uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return 1 + (element_t)(((unsigned __int128)(z ^ (z >> 31)) * (F->size - 1)) >> 64);
}
