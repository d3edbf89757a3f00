"""How the kernels were compiled."""

include "common.pxi"

cdef extern from *:
    """
    #ifdef _OPENMP
    #define MALLOTUS_OPENMP 1
    #else
    #define MALLOTUS_OPENMP 0
    #endif
    #if MALLOTUS_WIDEST >= 256
    #define MALLOTUS_USES(name, bits) (MALLOTUS_WIDEST >= bits && __builtin_cpu_supports(name))
    #else
    #define MALLOTUS_USES(name, bits) 0
    #endif
    #define MALLOTUS_AVX512 MALLOTUS_USES("avx512f", 512)
    #define MALLOTUS_AVX2 MALLOTUS_USES("avx2", 256)
    """
    const bint MALLOTUS_OPENMP, MALLOTUS_AVX512, MALLOTUS_AVX2


def has_openmp():
    """Whether they can use more than one thread."""
    return MALLOTUS_OPENMP


def instruction_set():
    """Which of their versions this processor runs: "avx512", "avx2" or "baseline"."""
    return "avx512" if MALLOTUS_AVX512 else "avx2" if MALLOTUS_AVX2 else "baseline"
