"""Benchmarks. `make bench` runs them all, and `python -m benchmarks NAME` runs one."""

import os

# Set before NumPy loads. Its idle threads spin, which would count as CPU time on both sides.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")
