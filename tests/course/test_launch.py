"""What `isrs-course` asks of JupyterLab. The browser tests start it for real."""

import os
from pathlib import Path

import pytest
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager

import isrs_widgets as isrs
from isrs_widgets.cli import main
from isrs_widgets.course import launch


@pytest.mark.parametrize(
    ("words", "name", "passed"),
    [
        ([], "isrs-course", []),
        (["lab"], "isrs-course", []),
        (["--", "--port=9000"], "isrs-course", ["--port=9000"]),
        (["lab", "--", "--no-browser"], "isrs-course", ["--no-browser"]),
        (["lab", "my notes", "--", "--port", "9000"], "my notes", ["--port", "9000"]),
    ],
)
def test_lab_copies_and_then_serves(tmp_path, monkeypatch, words, name, passed):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launch, "serve", lambda *call: calls.append(call) or 7)
    assert main(words) == 7
    assert calls == [(tmp_path / name, passed)]
    assert (tmp_path / name / "00_start_here.ipynb").is_file()


@pytest.mark.parametrize("user", [0, 1000])
def test_root_is_allowed_only_when_it_is_root(monkeypatch, user):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    words = launch.command(Path("course"), [])
    assert ("--ServerApp.allow_root=True" in words) == (user == 0)
    assert "--ip=127.0.0.1" in words


@pytest.mark.parametrize("given", [["--ip=::1"], ["--ip", "::1"], ["--ServerApp.ip=::1"]])
def test_the_readers_options_replace_ours(given):
    words = launch.command(Path("course"), given)
    assert words[-len(given) :] == given
    assert "--ip=127.0.0.1" not in words


def test_the_server_is_tuned_for_labs_and_keeps_the_readers_settings(tmp_path, monkeypatch):
    (tmp_path / "jupyter_server_config.py").write_text("c.ServerApp.port = 8123")
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", str(tmp_path))
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", launch.environment()["JUPYTER_CONFIG_PATH"])
    server = ServerApp()
    server.load_config_file()
    assert server.port == 8123
    assert server.kernel_websocket_connection_class.__name__ == "PromptConnection"
    if hasattr(MappingKernelManager, "untracked_message_types"):
        kinds = MappingKernelManager(parent=server).untracked_message_types
        assert {"comm_msg", "status"} <= set(kinds)


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"isrs-course {isrs.__version__}\n"


@pytest.mark.parametrize(
    "words", [["copy"], ["copy", "a", "--", "--port=1"], ["teach"], ["doctor", "--server", "./no"]]
)
def test_wrong_usage_does_nothing(tmp_path, monkeypatch, capsys, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert "usage: isrs-course" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
