"""What the settings mean for one function, decided once and passed on."""

from dataclasses import dataclass
from functools import cached_property

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.algorithms.base import Algorithm, Program, Promise, Query
from deutsch_cli.functions import MAX_INPUTS, Function
from deutsch_cli.settings import Settings


@dataclass(frozen=True)
class Plan:
    """`subject` is the function with its mask applied, which promise and verdict are about."""

    settings: Settings
    algorithm: Algorithm
    subject: Function
    program: Program

    @classmethod
    def of(cls, function: Function, settings: Settings) -> "Plan":
        algorithm, subject = algorithm_named(settings.algorithm), function.masked(settings.mask)
        if not algorithm.several_outputs:
            subject.require_one_output(" For Simon's problem, add --algorithm simon.")
        subject.require_complete()
        kind = settings.kind_for(function)
        query = Query.kicking_back(subject, kind) if algorithm.kicks_back else Query(subject, kind)
        if algorithm.kicks_back and settings.mask is not None:
            query = query.through(function, settings.mask)
        return cls(settings, algorithm, subject, algorithm.program(query, settings.rounds))

    @cached_property
    def promise(self) -> Promise:
        return self.algorithm.promise(self.subject)

    @property
    def dispensable(self) -> bool:
        """Does the verdict stand even if the circuit turns out too large to run?"""
        return len(self.subject.inputs) > MAX_INPUTS and self.promise.broken is not None
