"""From a table or a network to a checked oracle circuit.

Every oracle is built as a phase oracle: an XOR oracle is that of y.f(x) between Hadamards on y.

compiler  chooses among the drafts, and checks the gates that leave
drafts    plans each output or group of outputs of a table, and puts the plans on wires
search    applies the methods recursively
methods/  one way to simplify or to finish a problem in each file
wide/     the same work for a network, which leaves small tables to the search
"""
