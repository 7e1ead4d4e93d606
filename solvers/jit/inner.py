"""Decorators for leaves that only kernels call. Python must never call one, since it has no way in.

Unpacking a large named tuple from Python takes longer to compile than most leaves do. The kernel that calls
an inner leaf is cached with it.
"""

import numba

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

inner = numba.njit(**_OPTIONS)
inner_inlined = numba.njit(forceinline=True, **_OPTIONS)
