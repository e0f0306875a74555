"""The numbers that say when arrays go through an FFT."""

# From this deviation of total lead-time demand on, arrays go through FFTs, in whose noise a finer cut would drown.
WIDE_DEVIATION = 1000
# A direct convolution is faster than an FFT if either array is no wider than this, or it has no more terms than this.
FFT_WIDTH = 200
FFT_TERMS = 500_000
