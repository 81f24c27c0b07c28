"""The arrays that NumPy, SciPy, MATLAB and Octave save."""
