"""Convolution of non-negative arrays, which is most of the solvers' work."""

import math

import numba
import numpy as np

from ...jit import inner, kernel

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


@inner
def effort_of(a: int, b: int, allow_fft: bool) -> tuple[float, bool]:
    """About how many nanoseconds it takes to convolve arrays of these lengths, and whether by FFT."""
    direct, by_fft = 0.08 * a * b, 25_000 + 1.2 * (a + b) * math.log2(a + b)
    if allow_fft and min(a, b) > FFT_WIDTH and by_fft < direct:
        return by_fft, True
    return direct, False


@kernel
def convolve(a: np.ndarray, b: np.ndarray, allow_fft: bool) -> np.ndarray:
    """Convolve directly, or by FFT where that is allowed and faster."""
    if len(a) < len(b):
        a, b = b, a
    if effort_of(len(a), len(b), allow_fft)[1]:
        with numba.objmode(result="float64[::1]"):
            result = fft_convolve(a, b)
        return result
    out = np.zeros(len(a) + len(b) - 1)
    padded = np.zeros(len(a) + 6)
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
    return out
