"""Circuits as files: OpenQASM 2 and 3, and QPY."""

import io
import re
import warnings
from collections.abc import Sequence
from contextlib import redirect_stderr

from qiskit import QiskitError, QuantumCircuit, qasm2, qasm3, qpy

from deutsch_cli.errors import InputError
from deutsch_cli.formats import file_bytes
from deutsch_cli.formats.source import Source
from deutsch_cli.functions import Function, Kind
from deutsch_cli.synthesis.oracle import translated
from deutsch_cli.text import counted
from deutsch_cli.verification.verify import Mismatch, find_mismatch

# What the qelib1.inc of the OpenQASM 2 paper has, and so what any reader knows.
_QELIB = ["u1", "u2", "u3", "cx", "cz", "h", "x", "z", "s", "sdg", "t", "tdg", "rz"]
_NOT_UNITARY = {"measure", "reset", "initialize", "store"}


def to_qasm(circuit: QuantumCircuit, comments: Sequence[str], version: int) -> bytes:
    """Names from the user's file appear only in the comments, escaped to one line of ASCII."""
    text = qasm3.dumps(circuit) if version == 3 else qasm2.dumps(translated(circuit, _QELIB))
    header, _, body = text.partition("\n")
    remarks = [f"// {comment.encode('unicode_escape').decode()}" for comment in comments]
    return "\n".join([header, *remarks, body.rstrip(), ""]).encode()


def to_qpy(circuit: QuantumCircuit) -> bytes:
    qpy.dump(circuit, stream := io.BytesIO())
    return stream.getvalue()


def check_file(path: str, function: Function, kind: Kind) -> Mismatch | None:
    """Where the circuit in a file is not the function's oracle, if anywhere."""
    if kind == "phase":
        function.require_one_output()
    function.require_complete()
    circuit, needed = read_circuit(path), function.qubits(kind)
    if circuit.num_qubits < needed:
        hint = " If it is a phase oracle, add --kind phase." * (kind == "xor")
        raise InputError(
            f"{path}: the circuit has {counted(circuit.num_qubits, 'qubit')}, and the oracle needs "
            f"{needed}, used or not.{hint}"
        )
    try:
        return find_mismatch(circuit, function, kind)
    except (InputError, QiskitError, RecursionError) as error:
        raise InputError(f"{path}: it cannot be checked, since {error}. Simplify it.") from None


def read_circuit(path: str) -> QuantumCircuit:
    """The circuit in a file, which must be made of gates alone."""
    source = Source(path, file_bytes(path))
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
            circuit = _parse(source)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # three parsers, and a panic in Rust is no Exception
        cause = getattr(error.__cause__, "args", [None])[:1]
        token = getattr(cause[0], "offendingToken", None) if cause else None
        detail = f"line {token.line}" if token else str(error).strip("'\"") or "a syntax error"
        raise source.error(
            "",
            f"this is no circuit in OpenQASM or QPY ({detail[:200]}). Correct it, "
            "or save it again.",
        ) from None
    if others := sorted(_NOT_UNITARY & set(circuit.count_ops())):
        raise source.error(
            "", f"an oracle is made of gates alone, but this has a {others[0]}. Remove it."
        )
    if circuit.parameters or circuit.has_control_flow_op():
        raise source.error("", "it has free parameters or control flow. Use fixed gates alone.")
    return circuit


def _parse(source: Source) -> QuantumCircuit:
    if source.data.startswith(b"QISKIT"):
        return qpy.load(io.BytesIO(source.data))[0]
    if re.search(r"^\s*OPENQASM\s+2", source.text, re.M) or '"qelib1.inc"' in source.text:
        legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        # The legacy gates are those that Qiskit writes without defining. A file's own stay its own.
        own = set(re.findall(r"\bgate\s+(\w+)", source.text))
        known = [gate for gate in legacy if gate.name not in own]
        return qasm2.loads(source.text, include_path=(), custom_instructions=known)
    return qasm3.loads(source.text)
