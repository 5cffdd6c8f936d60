"""Is a submission the key's function? If not, where does it fail, and what was the likely slip?

attempts   one way to line a submission up with the key, and those for a table or a formula
castings   the qubits that could be a circuit's inputs and targets
circuits   the attempts for a circuit
slips      small changes that would make a wrong function right
folders    the students' folders in which nothing can be read
judge      the verdict, from the best of the attempts
"""
