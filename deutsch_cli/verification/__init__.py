"""Simulation that checks oracles, for the compiler, `check` and `grade` alike."""
