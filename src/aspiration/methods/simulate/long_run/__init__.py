"""Runs of a given length, for the abundance and the trajectory: see docs/theory/long-run.md.

`abundance` and `trajectory` decide which runs to make, and judge them with the help of `errors`.
`planning` chooses a kernel for them, and `runs` makes them on the driver's threads. `kernels` has
the kernel for any model. `tables` and `lanes` have quicker ones for the built-in rules.
"""
