"""The command in a real process of its own, forked from one that has done the slow imports."""

import multiprocessing
import os
import resource
from contextlib import contextmanager

from mallotus.cli import main

_IMPORTED = ["cli.assembly", "cli.summary", "coupler._runs.running", "couplings"]
_FOR_XARRAY = ["dask.array", "distributed", "netCDF4"]  # which it imports as it first writes


def _command(arguments, folder, log, largest_file):
    os.chdir(folder)
    with open(os.devnull, "w") as nowhere, log.open("w") as errors:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 1)
        os.dup2(errors.fileno(), 2)
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    main(arguments)


@contextmanager
def forked(arguments, log, largest_file=None):
    """Start the command here, with its standard error in a file; give its process."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([f"mallotus.{name}" for name in _IMPORTED] + _FOR_XARRAY)
    log = log.resolve()
    process = context.Process(target=_command, args=(arguments, log.parent, log, largest_file))
    process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()
