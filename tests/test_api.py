import subprocess
import sys

import pytest

import deutsch_cli
from tests.reference import is_oracle


def test_a_notebook_session():
    function = deutsch_cli.load("first-input.json")
    result = deutsch_cli.run(function, kind="phase", shots=10)
    assert (result.verdict, result.counts) == ("balanced", {"100": 10})
    assert deutsch_cli.run(deutsch_cli.from_table("11")).verdict == "constant"
    oracle = deutsch_cli.build_oracle(deutsch_cli.from_expression("a & b"))
    assert isinstance(oracle, deutsch_cli.Oracle)
    assert is_oracle(oracle.circuit, [0, 0, 0, 1], "xor")


def test_the_api_never_pays():
    with pytest.raises(deutsch_cli.InputError, match="is paid for"):
        deutsch_cli.run(deutsch_cli.from_table("01"), backend="ibm")


def test_every_public_name_is_there_and_reading_loads_no_qiskit():
    assert all(getattr(deutsch_cli, name).__name__ == name for name in deutsch_cli.__all__)
    script = (
        "import sys; from deutsch_cli.commands import execute; "
        "execute(['inspect', 'parity.json']); sys.exit('qiskit' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
