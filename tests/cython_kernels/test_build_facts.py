"""What the kernels tell of how they were compiled."""

from mallotus.cython_kernels.build_facts import instruction_set


def test_the_instruction_set_in_use_is_named():
    assert instruction_set() in {"avx512", "avx2", "baseline"}
