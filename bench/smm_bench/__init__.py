"""The benchmarks: one module a section, each with a function `run`."""
