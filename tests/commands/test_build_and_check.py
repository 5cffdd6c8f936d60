from io import BytesIO
from pathlib import Path

import pytest
from qiskit import qasm2, qasm3, qpy
from qiskit.primitives import StatevectorSampler

from tests.benchmarks.functions import tabulate
from tests.commands.test_run import HOSTILE
from tests.reference import is_oracle

LOADERS = {
    "f.qasm": lambda: qasm3.load("f.qasm"),
    "f.qasm --qasm2": lambda: qasm2.load("f.qasm"),
    "f.qpy": lambda: qpy.load(BytesIO(Path("f.qpy").read_bytes()))[0],
}
QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1];'


@pytest.mark.parametrize("save", LOADERS)
@pytest.mark.parametrize("kind", ["xor", "phase"])
def test_a_saved_oracle_loads_in_plain_qiskit_and_passes_check(deutsch, save, kind):
    function = f"--expression a&b&~c&d --kind {kind}"
    cost = deutsch(f"build {function} --json --save {save}").json["circuit"]
    circuit = LOADERS[save]()
    assert is_oracle(circuit, tabulate(4, lambda x: x == 0b1101), kind)
    assert (circuit.num_qubits, circuit.count_ops()["cx"]) == (
        cost["qubits"],
        cost["two_qubit_gates"],
    )
    assert deutsch(f"check {function} {save.split()[0]}").status == 0


@pytest.mark.parametrize("save", LOADERS)
@pytest.mark.parametrize(
    ("arguments", "outcome"),
    [("first-input.json", "100"), ("--table 0010 --algorithm grover", "10")],
)
def test_qiskits_own_counts_keep_the_bit_order(deutsch, save, arguments, outcome):
    deutsch(f"build {arguments} --full --save {save}")
    (result,) = StatevectorSampler().run([LOADERS[save]()], shots=8).result()
    assert result.data.c.get_counts() == {outcome: 8}


@pytest.mark.parametrize("save", LOADERS)
@pytest.mark.parametrize("device", ["fake_kingston", "fake_sherbrooke"])
def test_a_routed_circuit_is_saved(deutsch, save, device):
    cost = deutsch(f"build majority.json --backend {device} --json --save {save}").json["circuit"]
    assert LOADERS[save]().num_nonlocal_gates() == cost["two_qubit_gates"]
    if save == "f.qpy":
        assert deutsch("check majority.json f.qpy").status == 0
        assert deutsch("check --table 00010110 f.qpy").status == 3


@pytest.mark.parametrize("save", ["f.qasm", "f.qasm --qasm2"])
def test_names_stay_in_comments(deutsch, save):
    Path("f.json").write_text(HOSTILE.replace("a\\nb", "é\\nx q[0];"))
    deutsch(f"build f.json --save {save}")
    assert is_oracle(LOADERS[save](), [0, 1, 1, 0], "xor")
    assert "// qubit 0: input \\xe9\\nx q[0];" in Path("f.qasm").read_text()


def test_a_gate_is_judged_by_its_definition_and_not_its_name(deutsch):
    Path("f.qasm").write_text("OPENQASM 2.0; gate cz a, b { CX a, b; } qreg q[2]; cz q[0], q[1];")
    assert deutsch("check --table 0001 --kind phase f.qasm").status == 3


def test_check_names_the_input(deutsch):
    Path("f.qasm").write_text(f"{QASM} cx q[1], q[2];")
    done = deutsch("check --table 0001 f.qasm --json")
    assert (done.status, done.json["matches"], done.json["mismatch"]["input"]) == (3, False, "10")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{QASM} measure q[0] -> c[0];", "has a measure"),
        (f"{QASM} cx q[0];", "no circuit in OpenQASM or QPY"),
        (f"{QASM} opaque box a; box q[0];", "cannot be checked"),
        ("OPENQASM 3;\nqubit[3] q;\nx q[0 y;", "line 3"),
        ("OPENQASM 3; qubit[2] q;", "add --kind phase"),
        ("QISKIT cut off", "no circuit in OpenQASM or QPY"),
    ],
)
def test_a_bad_circuit_file(deutsch, text, message):
    Path("f.qasm").write_text(text)
    done = deutsch("check --table 0001 f.qasm")
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert message in done.err


def test_a_failed_write_leaves_the_old_file(deutsch, monkeypatch):
    def full_disk(self, target):
        raise OSError(28, "No space left on device")

    Path("f.qasm").write_text("old")
    monkeypatch.setattr(Path, "replace", full_disk)
    assert deutsch("build --table 01 --save f.qasm").status == 1
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("f.qasm", "old")]
