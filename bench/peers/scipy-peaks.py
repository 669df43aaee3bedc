"""One least-squares fit of SciPy to the Peaks workload. Arguments: points a side, coefficients a side."""
import json
import sys
import time

import numpy as np
import scipy
from scipy.interpolate import LSQBivariateSpline

side, coefficients = int(sys.argv[1]), int(sys.argv[2])
x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(-1, 1, side), np.linspace(-1, 1, side)))
z = sum(2 / 3 * np.exp(-np.hypot(10 * x - a, 10 * y - a)) for a in (-3, 0, 3))
interior = np.linspace(-1, 1, coefficients - 2)[1:-1]

start = time.process_time()
spline = LSQBivariateSpline(x, y, z, interior, interior, kx=3, ky=3)
seconds = time.process_time() - start

error = np.abs(spline.ev(x, y) - z).max()
print(json.dumps({"version": scipy.__version__, "functions": len(spline.get_coeffs()), "maxError": error, "seconds": seconds}))
