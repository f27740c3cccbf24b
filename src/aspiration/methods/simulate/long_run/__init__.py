"""Runs of a given length, for the abundance and the trajectory (docs/long-run.md).

abundance.py and trajectory.py plan the runs and judge them, runs.py shares them among threads,
and batches.py chooses the kernel that makes them.
"""
