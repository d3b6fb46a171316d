"""Estimation: kriging, the distance methods and trend surfaces, with search and validation.

Start with `textbook`, which solves one kriging system as it is printed. Each kriging method states
its system as a `problem.Problem`, and `solvers` solves that quickly for any number of targets.
"""
