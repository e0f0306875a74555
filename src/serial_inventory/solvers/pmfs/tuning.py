"""The numbers that say when arrays go through an FFT."""

# From this deviation of total lead-time demand on, arrays go through FFTs, in whose noise a finer cut would drown.
WIDE_DEVIATION = 1000
# A direct convolution with anything narrower than this is always faster than an FFT.
FFT_WIDTH = 100
