"""Convolution of non-negative arrays, which is most of the solvers' work."""

import numba
import numpy as np

from ...jit import inner, kernel
from ...model.demand.tables import fft_convolve
from .. import effort
from .tuning import FFT_TERMS, FFT_WIDTH


@kernel
def convolve(a: np.ndarray, b: np.ndarray, allow_fft: bool) -> tuple[np.ndarray, float]:
    """Convolve directly, or by FFT where that is allowed and faster. Returns the result, and its effort."""
    if len(a) < len(b):
        a, b = b, a
    cells = len(a) + len(b) - 1
    terms = len(a) * len(b)
    if allow_fft and len(b) > FFT_WIDTH and terms > FFT_TERMS:
        return _call_fft_convolve(a, b), effort.CALL + 3.0 * cells  # two transforms, and an inverse
    return _convolve_directly(a, b), cells + terms / effort.TERMS_PER_CELL


@inner
def _convolve_directly(long: np.ndarray, short: np.ndarray) -> np.ndarray:
    """Add up shifted copies of `long`, four in each pass, since memory traffic sets the pace."""
    size = len(long) + len(short) - 1
    both = np.zeros(size + len(long) + 6)  # one allocation, which is much of the time for short arrays
    result = both[:size]
    padded = both[size:]  # `long`, with three zeros on either side
    for i in range(len(long)):
        padded[i + 3] = long[i]

    in_fours = len(short) - len(short) % 4
    for j in range(0, in_fours, 4):
        w0, w1, w2, w3 = short[j], short[j + 1], short[j + 2], short[j + 3]
        part = result[j:]
        for i in range(len(long) + 3):
            part[i] += (w0 * padded[i + 3] + w1 * padded[i + 2]) + (w2 * padded[i + 1] + w3 * padded[i])
    for j in range(in_fours, len(short)):
        weight = short[j]
        part = result[j:]
        for i in range(len(long)):
            part[i] += weight * long[i]
    return result


@kernel
def _call_fft_convolve(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Leave compiled code, which cannot call SciPy."""
    with numba.objmode(result="float64[::1]"):
        result = fft_convolve(a, b)
    return result
