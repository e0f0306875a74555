"""Review periods and random lead times. A network's are one `Timing`, in `times.py`."""
