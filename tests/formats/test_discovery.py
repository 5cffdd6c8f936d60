import os
from pathlib import Path

from deutsch_cli.formats.discovery import find_oracles, shipped_example


def test_a_directory_is_searched_in_path_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d/a").mkdir(parents=True)
    for name in ["b.json", "a/z.CSV", "a-1.txt", ".hidden.json", "README.md", "x.png"]:
        Path("d", name).write_text("01")
    Path("d/espresso").write_text("# no extension\n.i 1\n.o 1\n")
    Path("d/LICENSE").write_text("Some prose")
    Path("d/a/loop").symlink_to(tmp_path / "d")
    os.mkfifo("d/pipe.json")
    found = find_oracles(["d", "./d/b.json", "d/x.png"])
    assert found.files == ["d/a/z.CSV", "d/a-1.txt", "d/b.json", "d/espresso", "d/x.png"]
    assert found.skipped == 5


def test_a_file_here_wins_over_a_shipped_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert shipped_example("balanced.json").is_file()
    assert shipped_example("sub/balanced.json") is None
    Path("balanced.json").write_text("[0, 0]")
    assert shipped_example("balanced.json") is None
