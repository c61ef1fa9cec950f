"""Attitude laws, array pointing and surface forces. No JVM and no files.

Each formula is a plain function of floats and tuples for one instant. Numba compiles them into
the loops of `kernels` and `survey`, which serve one row, its neighbours for derivatives, or a
million. Vectors in space are in GCRF; time is TAI seconds from `timescales.EPOCH`.
"""
