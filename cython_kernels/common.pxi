# Shared by every kernel: run-time choice of vector code, and sums in a fixed order.

from cython.parallel cimport prange, threadid
from libc.math cimport ceil
from libc.string cimport memcpy, memset

import numpy as np

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define MALLOTUS_INLINE inline __attribute__((always_inline))
    #ifndef MALLOTUS_WIDEST
    #define MALLOTUS_WIDEST 512  /* bits in a vector */
    #endif
    #else
    #define MALLOTUS_INLINE
    #undef MALLOTUS_WIDEST
    #endif
    #if MALLOTUS_WIDEST == 512
    #define MALLOTUS_CLONES __attribute__((target_clones("avx512f", "avx2", "default")))
    #elif MALLOTUS_WIDEST == 256
    #define MALLOTUS_CLONES __attribute__((target_clones("avx2", "default")))
    #else
    #define MALLOTUS_CLONES
    #endif
    #if defined(__GNUC__)
    #define MALLOTUS_PREFETCH(address) __builtin_prefetch(address)
    #else
    #define MALLOTUS_PREFETCH(address)
    #endif
    """
    void prefetch "MALLOTUS_PREFETCH"(const void* address) noexcept nogil
    # A function that "returns" this is compiled once for each instruction set.
    ctypedef void vectorised "MALLOTUS_CLONES void"
    ctypedef void inlined "MALLOTUS_INLINE void"  # and this with each one that calls it
    ctypedef double* target "double* __restrict"
    ctypedef const double* source "const double* __restrict"

cdef enum:
    LANES = 8
    BLOCK = 1024  # cells that a thread takes at a time
    MOST_SUB_STEPS = 100000


cdef inline double larger(double a, double b) noexcept nogil:
    return a if a > b else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a < b else b


# Against a literal, GCC turns `larger` and `smaller` into two or three instructions, not one.
cdef double ZERO = 0, ONE = 1


cdef inline double exprel(double x) noexcept nogil:
    """(exp(x) - 1) / x to rounding within 0.35 of 0. From 0 up, its inverse is good to 2e-4.

    A series gives the same bits on any machine. It is summed in pairs, which need not wait in line.
    """
    cdef double x2 = x * x, x4 = x2 * x2
    cdef double low = (1 + x * (1.0 / 2)) + x2 * (1.0 / 6 + x * (1.0 / 24))
    cdef double middle = (1.0 / 120 + x * (1.0 / 720)) + x2 * (1.0 / 5040 + x * (1.0 / 40320))
    cdef double high = (1.0 / 362880 + x * (1.0 / 3628800)) + x2 * (
        1.0 / 39916800 + x * (1.0 / 479001600) + x2 * (1.0 / 6227020800.0)
    )
    return low + x4 * (middle + x4 * high)


cdef inline Py_ssize_t padded(Py_ssize_t n) noexcept nogil:
    """A count of doubles, rounded up to whole vectors."""
    return (n + LANES - 1) // LANES * LANES


cdef inline double* aligned(double* place) noexcept nogil:
    """The next place where a vector does not straddle two cache lines."""
    return <double*>(padded(<Py_ssize_t>place // <Py_ssize_t>sizeof(double)) * sizeof(double))


cdef inline double dot(const double* a, const double* b, Py_ssize_t n) noexcept nogil:
    """Sum of products in eight lanes, whatever the vector width, so the bits never vary."""
    cdef double lanes[LANES]
    cdef double total = 0
    cdef Py_ssize_t i, lane, whole = n // LANES
    for lane in range(LANES):
        lanes[lane] = 0
    for i in range(whole):
        for lane in range(LANES):
            lanes[lane] += a[i * LANES + lane] * b[i * LANES + lane]
    for i in range(whole * LANES, n):
        total += a[i] * b[i]
    for lane in range(LANES):
        total += lanes[lane]
    return total


cdef inline double total_of(
    const double* amounts, const Py_ssize_t[::1] classes
) noexcept nogil:
    """Sum an amount over the listed classes, in one order whatever the threads."""
    cdef Py_ssize_t k
    cdef double total = 0
    for k in range(classes.shape[0]):
        total += amounts[classes[k]]
    return total


cdef int expect(str name, tuple shape, tuple wanted) except -1:
    if shape != wanted:
        raise ValueError(f"{name} has shape {shape}; expected {wanted}")
    return 0


cdef inline int expect_size(str name, Py_ssize_t size, Py_ssize_t wanted) except -1:
    return 0 if size == wanted else expect(name, (size,), (wanted,))


cdef int expect_indices(
    str name, const Py_ssize_t[::1] indices, Py_ssize_t low, Py_ssize_t stop
) except -1:
    cdef Py_ssize_t i
    for i in range(indices.shape[0]):
        if not low <= indices[i] < stop:
            raise ValueError(f"{name} holds {indices[i]}; expected {low} to {stop - 1}")
    return 0


cdef int expect_classes(const Py_ssize_t[::1] classes, Py_ssize_t count) except -1:
    """A class listed twice would be worked on twice, perhaps by two threads at once."""
    cdef Py_ssize_t i
    cdef bytearray seen = bytearray(count)
    expect_indices("classes", classes, 0, count)
    for i in range(classes.shape[0]):
        if seen[classes[i]]:
            raise ValueError(f"classes holds {classes[i]} twice; expected each at most once")
        seen[classes[i]] = 1
    return 0


cdef int expect_duration(double duration) except -1:
    if not duration >= 0:
        raise ValueError(f"duration is {duration}; expected 0 or more")
    return 0


cdef int expect_threads(int threads) except -1:
    if threads < 1:
        raise ValueError(f"threads is {threads}; expected at least 1")
    return 0
