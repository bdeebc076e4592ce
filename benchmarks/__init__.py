"""Marcy's speed and memory, beside its open peers. Run `python -m benchmarks --help`.

Each benchmark is a module here, whose docstring gives its method. What is measured runs in a
process of its own: the `marcy` command, a module of `probes`, or a module of `peers`.
"""
