"""What the commands do, apart from how they ask and show.

experiment   one oracle from its function to its result
batch        many, as a stream, spread by `executors`
remote       the same with a job at IBM in the middle, kept as `stored` spells out
building     the circuits for `build`
walkthrough  the states for `explain`
race         the rivals for `compare`
"""
