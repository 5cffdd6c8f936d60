"""What the commands do, apart from how they ask and show.

experiment   one oracle from its function to its result: `plan`, `oracles`, then `conclusion`
batch        many, as a stream, spread by `executors` over `processes` or a `cluster`
sweep        a batch of the random oracles of a `series`, summed up as `points`
remote       the same with IBM in the middle: `repeats` finds what was sent before, `orders`
             packs the rest, and `stored` spells out what is kept
building     the circuits for `build`
checking     one circuit for `check`, and `grading` a class's for `grade`
walkthrough  the states for `explain`
race         the rivals for `compare`
"""
