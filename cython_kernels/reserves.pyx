"""Fish that search for plankton, and keep a structure, a reserve and gonads (Huse 1998)."""

include "common.pxi"

from libc.math cimport exp, log


cdef struct Budget:  # filled from a dictionary with these keys
    double RA, RB, RQ, RTO  # respiration, as in form 1 of the Wisconsin model
    double usable  # J that a g of food leaves after egestion, excretion and digestion
    double density  # J in a g of structure


cdef double OXYGEN = 13560  # J for each g respired


def forage(
    const Py_ssize_t[::1] cells,
    const double[::1] siblings,
    const double[::1] mass,
    const double[::1] speed,
    const double[::1] found,
    double stomach,
    int threads,
):
    """The ration that each fish would take, and the sum over all siblings in each cell.

    `found` is the food that a fish meets in a cell at unit speed, and `stomach` the most that it
    can eat, over its mass.
    """
    cdef Py_ssize_t count = cells.shape[0], k
    expect_threads(threads)
    expect_size("siblings", siblings.shape[0], count)
    expect_size("mass", mass.shape[0], count)
    expect_size("speed", speed.shape[0], count)
    expect_indices("cells", cells, 0, found.shape[0])

    rations, demands = np.empty(count), np.zeros(found.shape[0])
    cdef double[::1] ration = rations, demand = demands
    with nogil:  # one thread, so that the sums keep their order
        for k in range(count):
            ration[k] = smaller(found[cells[k]] * speed[k], stomach * mass[k])
            demand[cells[k]] += siblings[k] * ration[k]
    return rations, demands


def allocate(
    const double[::1] mass,
    const double[::1] energy,
    const double[::1] ration,
    const double[::1] temperature,
    const double[::1] speed,
    const double[::1] to_gonads,
    dict constants,
    double days,
    int threads,
):
    """Spend a ration (g d-1) at a speed (cm s-1) for some days. A speed of 0 marks one to skip.

    Energy beyond what the structure holds is surplus, of which the share `to_gonads` goes there
    and the rest builds structure. Returns the net gain (J), the body's new energy (J, 0 if it is
    all spent), and what was added to the structure (g) and to the gonads (J).
    """
    cdef Budget c = constants
    cdef Py_ssize_t count = mass.shape[0], k
    expect_threads(threads)
    expect_duration(days)
    expect_size("energy", energy.shape[0], count)
    expect_size("ration", ration.shape[0], count)
    expect_size("temperature", temperature.shape[0], count)
    expect_size("speed", speed.shape[0], count)
    expect_size("to_gonads", to_gonads.shape[0], count)

    results = np.zeros((4, count))
    cdef double[:, ::1] out = results
    cdef double respired, net, surplus
    for k in prange(count, nogil=True, num_threads=threads, schedule="static"):
        if speed[k] == 0 or mass[k] <= 0:
            out[1, k] = energy[k]
            continue
        respired = c.RA * exp((1 + c.RB) * log(mass[k]) + c.RQ * temperature[k] + c.RTO * speed[k])
        net = (c.usable * ration[k] - OXYGEN * respired) * days
        surplus = larger(energy[k] + net - c.density * mass[k], 0)
        out[0, k] = net
        out[1, k] = larger(energy[k] + net - to_gonads[k] * surplus, 0)
        out[2, k] = (1 - to_gonads[k]) * surplus / c.density
        out[3, k] = to_gonads[k] * surplus
    return results[0], results[1], results[2], results[3]
