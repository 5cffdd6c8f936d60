"""How results look: on the terminal, as JSON and CSV, and as pictures."""
