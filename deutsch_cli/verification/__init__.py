"""Simulation that checks oracles, for the compiler, `check` and `grade` alike.

verify    is this circuit that function's oracle? If not, at which input, and why?
recover   which function is this circuit the oracle of?
probe     finds a failing input with `simulate`, a sparse state vector: any gates, few qubits
proof     finds one with `symbolic`, which follows sets of inputs: oracle-like gates, any width
sets      those sets: lists of inputs as the bits of integers, or decision diagrams
follow    what becomes of a few given states, by either simulator; `reasons` puts that into words
"""
