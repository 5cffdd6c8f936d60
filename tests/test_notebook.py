"""The example notebook runs in a real kernel, which is reached through files and not ports."""

import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

from tests.conftest import ROOT


def test_the_notebook_runs_and_every_result_has_a_view(tmp_path_factory):
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    sockets = tmp_path_factory.mktemp("k") / "ipc"  # a socket's path must be short
    kernel = AsyncKernelManager(transport="ipc", ip=str(sockets))
    NotebookClient(notebook, km=kernel, timeout=600).execute(cleanup_kc=True)
    shown = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    assert all([output.output_type for output in each] == ["execute_result"] for each in shown)
    assert all("text/html" in each[0].data for each in shown)
    assert shown[0][0].data["text/plain"].startswith("<Result balanced")
    assert "= 1/2 (|0⟩|0⟩ − |0⟩|1⟩ + |1⟩|0⟩" in shown[3][0].data["text/html"]
    assert "At input 011" in shown[5][0].data["text/html"]
