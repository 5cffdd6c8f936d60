"""A phase that depends on the input, as a sum of angles that each apply on a set of inputs."""

from math import pi

from deutsch_cli.verification.sets import InputSet, Universe

DIGITS = 32  # binary digits of a turn: enough that a million roundings add up to nothing
_DECIDING_DIGITS = 12  # a phase is right within 2^-13 of a turn, which is 0.0008 radians
_TURN = 1 << DIGITS


class Phase:
    """The phase relative to the input that is all zeros.

    Terms wait as long as there is room, since uncomputing brings each set back with the opposite
    angle. What is left goes through a ripple-carry adder that works on all inputs at once.
    """

    def __init__(self, universe: Universe) -> None:
        self._universe = universe
        self._everywhere = universe.everywhere
        self._nowhere = self._everywhere ^ self._everywhere
        self._terms: dict[InputSet, float] = {}
        self._digits = [self._nowhere] * DIGITS

    def add(self, inputs: InputSet, radians: float) -> None:
        if inputs & self._universe.origin != self._nowhere:
            inputs, radians = inputs ^ self._everywhere, -radians
        total = self._terms.pop(inputs, 0.0) + radians
        if _rounded(total) and inputs != self._nowhere:
            self._terms[inputs] = total
        if len(self._terms) > self._universe.room:
            self.digits()

    def digits(self) -> list[InputSet]:
        """Where each binary digit of the phase is 1, the least significant first."""
        for inputs, radians in self._terms.items():
            self._digits = self._sum(inputs, _rounded(radians))
        self._terms.clear()
        return self._digits

    def off(self) -> InputSet:
        """The inputs at which the phase is not 0."""
        self.digits()
        right = self._everywhere
        half_a_step = _TURN >> _DECIDING_DIGITS + 1
        for digit in self._sum(self._everywhere, half_a_step)[-_DECIDING_DIGITS:]:
            right ^= right & digit
        return right ^ self._everywhere

    def _sum(self, inputs: InputSet, amount: int) -> list[InputSet]:
        digits, carry = [*self._digits], self._nowhere
        for place in range((amount & -amount).bit_length() - 1 if amount else DIGITS, DIGITS):
            digit = digits[place]
            if amount >> place & 1:
                digits[place] = digit ^ inputs ^ carry
                carry = carry ^ (digit ^ carry) & (inputs ^ carry)
            else:
                digits[place], carry = digit ^ carry, digit & carry
        return digits


def _rounded(radians: float) -> int:
    return round(radians / (2 * pi) * _TURN) % _TURN
