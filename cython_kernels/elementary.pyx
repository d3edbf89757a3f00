"""Powers and exponentials as vector code, which NumPy has only for processors with AVX-512.

They are series, so they also give the same bits on any processor. The errors are a few roundings.
"""

include "common.pxi"

from libc.math cimport exp as exact_exp, fabs, pow
from libc.stdint cimport uint64_t

cdef double LN2_HEAD = 0.693147180369123816490, LN2_TAIL = 1.90821492927058770002e-10
cdef double WHOLE = 6755399441055744.0  # 1.5 * 2^52: a sum with it is whole, in its last bits
cdef double FARTHEST = 700  # of an exponent, so that its result is an ordinary number


cdef inline uint64_t bits_of(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(double))
    return bits


cdef inline double from_bits(uint64_t bits) noexcept nogil:
    cdef double value
    memcpy(&value, &bits, sizeof(double))
    return value


cdef inline double logarithm(double x) noexcept nogil:
    """With x = m 2^k and m near 1, ln m is 2 atanh((m - 1) / (m + 1))."""
    cdef uint64_t bias = <uint64_t>1023 << 52
    cdef uint64_t biased = (bits_of(x) + (bias - bits_of(0.7071067811865476))) >> 52
    cdef double m = from_bits(bits_of(x) + bias - (biased << 52))
    cdef double k = from_bits(bits_of(WHOLE) + biased) - (WHOLE + 1023)
    cdef double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2
    cdef double low = (2 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7))
    cdef double middle = (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15))
    cdef double series = low + z4 * (middle + z4 * (2.0 / 17 + z * (2.0 / 19)))
    return k * LN2_HEAD + (s * series + k * LN2_TAIL)


cdef inline double exponential(double x, double less) noexcept nogil:
    """exp(x) - `less`. With x = r + k ln 2 and r small, exp(x) is 2^k exp(r)."""
    cdef double shifted = x * (1 / (LN2_HEAD + LN2_TAIL)) + WHOLE, k = shifted - WHOLE
    cdef double r = x - k * LN2_HEAD - k * LN2_TAIL
    cdef double scale = from_bits((bits_of(shifted) + 1023) << 52)
    return scale * (r * exprel(r)) + (scale - less)


cdef vectorised raise_to(target out, source base, double exponent, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, odd = 0
    cdef double reach = pow(2, smaller(1000, 1000 / fabs(exponent)))
    for i in range(n):
        out[i] = exponent * logarithm(base[i])
        odd += not ((base[i] > 1 / reach) & (base[i] < reach))
    for i in range(n):
        out[i] = exponential(out[i], 0)
    for i in range(n if odd else 0):  # zero, negative, NaN or extreme
        if not 1 / reach < base[i] < reach:
            out[i] = pow(base[i], exponent)


cdef vectorised raise_e(target out, source x, double less, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, odd = 0
    for i in range(n):
        out[i] = exponential(x[i], less)
        odd += not fabs(x[i]) < FARTHEST
    for i in range(n if odd else 0):
        if not fabs(x[i]) < FARTHEST:
            out[i] = exact_exp(x[i]) - less


cdef each(const double[::1] x, double argument, bint is_power, int threads):
    cdef Py_ssize_t first, n = x.shape[0], size = BLOCK
    expect_threads(threads)
    results = np.empty(n)
    cdef double[::1] out = results
    for first in prange(0, n, size, nogil=True, num_threads=threads, schedule="static"):
        if is_power:
            raise_to(&out[first], &x[first], argument, min(size, n - first))
        else:
            raise_e(&out[first], &x[first], argument, min(size, n - first))
    return results


def power(const double[::1] values, double exponent, int threads):
    """Each value to one power."""
    return each(values, exponent, True, threads)


def exp(const double[::1] values, int threads):
    """e to the power of each value."""
    return each(values, 0, False, threads)


def expm1(const double[::1] values, int threads):
    """That less 1, with all its digits near 0."""
    return each(values, 1, False, threads)
