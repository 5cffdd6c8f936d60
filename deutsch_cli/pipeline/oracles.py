"""Where the oracles that a backend is handed come from."""

from typing import TYPE_CHECKING

from deutsch_cli.functions import Function, Kind
from deutsch_cli.synthesis.oracle import Oracle

if TYPE_CHECKING:
    from qiskit.transpiler import Target

    from deutsch_cli.routing.router import Routed


class BestOracles:
    """A circuit's own gates; for any other function, the cheapest that the compiler finds."""

    def gates(self, function: Function, kind: Kind, ancillas: int | None) -> Oracle:
        from deutsch_cli.synthesis.compiler import compile_oracle

        return function.own_oracle(kind) or compile_oracle(function, kind, ancillas)

    def routed(
        self, function: Function, kind: Kind, target: "Target", ancillas: int | None
    ) -> tuple[Oracle, "Routed"]:
        from deutsch_cli.routing.router import route_oracle

        return route_oracle(function, kind, target, ancillas)


BEST_ORACLES = BestOracles()
