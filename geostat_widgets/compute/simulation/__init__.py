"""The simulators, and the stores that they write to.

`base` has `simulate`. The methods are in `sequential`, `spectral` and `indicator`, and `textbook`
has the first of them in its plainest form.
"""
