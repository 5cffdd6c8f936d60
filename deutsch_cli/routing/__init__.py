"""Fitting an oracle to a chip.

router    the front, which checks what leaves
fitting   ranks the candidates that `swaps` and `growth/` make of the compiler's oracles
parities  linear functions, which need no compiler
swaps     any circuit, by Qiskit's transpiler
growth/   oracles that are built along the chip
chip      the part of a device that works
routed    a circuit on a device, with its `layouts` and in the gates of its `targets`
"""
