"""The Wisconsin model of a fish's energy budget, in the symbols of Hewett and Johnson (1992)."""

include "common.pxi"

from libc.math cimport exp, log, pow, sqrt


cdef struct Constants:  # filled from a dictionary with these keys
    int CEQ, REQ, EGEQ, EXEQ
    double CA, CB, CQ, CTO, CTM, CTL, CK1, CK4
    double RA, RB, RQ, RTO, RTM, RTL, RK1, RK4, RK5, ACT, BACT
    double SDA, FA, FB, FG, UA, UB, UG


cdef double OXYGEN = 13560  # J for each g respired
cdef double PLATEAU_ODDS = 49  # form 3 is 0.98 at CTO and CTM


cdef double dome_shape(double q, double best, double lethal) noexcept nogil:
    cdef double z = log(q) * (lethal - best), y = log(q) * (lethal - best + 2)
    return (z * (1 + sqrt(1 + 40 / y))) ** 2 / 400


cdef inline double log_dome(double t, double shape, double best, double lethal) noexcept nogil:
    cdef double v = (lethal - t) / (lethal - best)
    return shape * (log(v) + 1 - v)


cdef double steepness(double share, double degrees) noexcept nogil:
    return log(PLATEAU_ODDS * (1 - share) / share) / degrees


cdef inline double logistic(double share, double z) noexcept nogil:
    return share / (share + (1 - share) * exp(-z))


cdef inline double respiration(Constants* c, double shape, double w, double t) noexcept nogil:
    """Oxygen used by one fish, g d-1."""
    cdef double log_w = log(w), speed
    if c.REQ == 2:
        if t >= c.RTM:
            return 0
        return c.RA * c.ACT * exp((1 + c.RB) * log_w + log_dome(t, shape, c.RTO, c.RTM))
    if t <= c.RTL:
        speed = c.ACT * exp(c.RK4 * log_w + c.BACT * t)
    else:
        speed = c.RK1 * exp(c.RK4 * log_w + c.RK5 * t)
    return c.RA * exp((1 + c.RB) * log_w + c.RQ * t + c.RTO * speed)


cdef int expect_form(str name, int form, tuple known) except -1:
    if form not in known:
        raise ValueError(f"{name} is {form}; expected one of {known}")
    return 0


def full_ration(const double[::1] mass, const double[::1] temperature, dict constants, int threads):
    """The most that each fish can eat, g d-1, from its mass (g) and temperature (degC)."""
    cdef Constants c = constants
    cdef Py_ssize_t count = mass.shape[0], k
    expect_threads(threads)
    expect_size("temperature", temperature.shape[0], count)
    expect_form("CEQ", c.CEQ, (2, 3))

    cdef double shape = 0, rise = 0, fall = 0, t
    if c.CEQ == 2:
        shape = dome_shape(c.CQ, c.CTO, c.CTM)
    else:
        rise, fall = steepness(c.CK1, c.CTO - c.CQ), steepness(c.CK4, c.CTL - c.CTM)
    rations = np.zeros(count)
    cdef double[::1] ration = rations
    for k in prange(count, nogil=True, num_threads=threads, schedule="static"):
        t = temperature[k]
        if mass[k] <= 0 or (c.CEQ == 2 and t >= c.CTM):
            continue
        if c.CEQ == 2:
            ration[k] = c.CA * exp((1 + c.CB) * log(mass[k]) + log_dome(t, shape, c.CTO, c.CTM))
        else:
            ration[k] = (
                c.CA * pow(mass[k], 1 + c.CB)
                * logistic(c.CK1, rise * (t - c.CQ)) * logistic(c.CK4, fall * (c.CTL - t))
            )
    return rations


def net_energy(
    const double[::1] mass,
    const double[::1] temperature,
    const double[::1] intake,
    const double[::1] level,
    dict constants,
    int threads,
):
    """What each fish has left of its intake for growth, J d-1; negative if it is too little.

    `level` is the ration over the full one, on which form 2 of egestion and excretion depends.
    """
    cdef Constants c = constants
    cdef Py_ssize_t count = mass.shape[0], k
    expect_threads(threads)
    expect_size("temperature", temperature.shape[0], count)
    expect_size("intake", intake.shape[0], count)
    expect_size("level", level.shape[0], count)
    expect_form("REQ", c.REQ, (1, 2))
    expect_form("EGEQ", c.EGEQ, (1, 2))
    expect_form("EXEQ", c.EXEQ, (1, 2))

    cdef double shape = dome_shape(c.RQ, c.RTO, c.RTM) if c.REQ == 2 else 0
    cdef double t, egested, excreted
    energies = np.zeros(count)
    cdef double[::1] energy = energies
    for k in prange(count, nogil=True, num_threads=threads, schedule="static"):
        if mass[k] <= 0:
            continue
        t = temperature[k]
        egested = c.FA if c.EGEQ == 1 else c.FA * pow(t, c.FB) * exp(c.FG * level[k])
        excreted = c.UA if c.EXEQ == 1 else c.UA * pow(t, c.UB) * exp(c.UG * level[k])
        energy[k] = (
            intake[k] * (1 - egested) * (1 - excreted - c.SDA)
            - OXYGEN * respiration(&c, shape, mass[k], t)
        )
    return energies
