"""Convolution of non-negative arrays, which is most of the solvers' work."""

import numba
import numpy as np

from ...jit import kernel

FFT_WIDTH = 100  # a direct convolution with anything narrower is faster


def fft_convolve(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Convolve two non-negative arrays, with errors near 1e-16 of the largest term."""
    size = len(a) + len(b) - 1
    padded = min(n for f in (1, 3, 5) if (n := f << ((size - 1) // f).bit_length()) >= size)
    return np.maximum(np.fft.irfft(np.fft.rfft(a, padded) * np.fft.rfft(b, padded), padded)[:size], 0.0)


@kernel
def convolve(a: np.ndarray, b: np.ndarray, allow_fft: bool) -> np.ndarray:
    """Convolve directly, or by FFT where that is allowed and faster."""
    if len(a) < len(b):
        a, b = b, a
    if allow_fft and len(b) > FFT_WIDTH and len(a) * len(b) > 400_000:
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
