"""Convolution of non-negative arrays, which is most of the solvers' work."""

import math

import numba
import numpy as np

from ...jit import kernel

FFT_WIDTH = 100  # a direct convolution with anything narrower is faster


def fft_convolve(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Convolve two non-negative arrays, with errors near 1e-16 of the largest term."""
    from scipy import fft  # slow to import, and small chains never get here

    size = len(a) + len(b) - 1
    padded = fft.next_fast_len(size, real=True)
    product = fft.rfft(a, padded)
    product *= fft.rfft(b, padded)
    result = fft.irfft(product, padded, overwrite_x=True)[:size]
    return np.maximum(result, 0.0, out=result)


@kernel
def _by_fft(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    with numba.objmode(result="float64[::1]"):
        result = fft_convolve(a, b)
    return result


@kernel
def convolve(a: np.ndarray, b: np.ndarray, allow_fft: bool) -> tuple[np.ndarray, float]:
    """Convolve directly, or by FFT where that is allowed and faster. Also returns the effort, as `Budget` counts it."""
    if len(a) < len(b):
        a, b = b, a
    size, effort = len(a) + len(b) - 1, 0.08 * len(a) * len(b)
    if allow_fft and len(b) > FFT_WIDTH:
        fft_effort = 25_000 + 1.2 * size * math.log2(size)
        if fft_effort < effort:
            return _by_fft(a, b), fft_effort
    both = np.zeros(size + len(a) + 6)  # one allocation, which is much of the time for short arrays
    out, padded = both[:size], both[size:]
    for i in range(len(a)):
        padded[i + 3] = a[i]
    blocked = len(b) - len(b) % 4
    for j in range(0, blocked, 4):  # four terms a pass, since memory traffic sets the pace
        w0, w1, w2, w3, part = b[j], b[j + 1], b[j + 2], b[j + 3], out[j:]
        for i in range(len(a) + 3):
            part[i] += (w0 * padded[i + 3] + w1 * padded[i + 2]) + (w2 * padded[i + 1] + w3 * padded[i])
    for j in range(blocked, len(b)):
        weight, part = b[j], out[j:]
        for i in range(len(a)):
            part[i] += weight * a[i]
    return out, effort
