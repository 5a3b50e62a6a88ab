"""The server extension touches only labs, and never gets in the way of a save."""

import copy
import json
import logging
import subprocess
import sys
import types
from pathlib import Path

import nbformat
import pytest
from jupyter_server.services.contents.filemanager import FileContentsManager

from isrs_widgets.labs.frame import saving
from isrs_widgets_server import VERSION, VIEW, Extension, for_browser, for_disk

OLD = Path(__file__).parent / "release" / "0.1.0" / "saved_lab.ipynb"
ID = "ab" * 16


def output(stamp, model_id=ID):
    data = {VIEW: {"model_id": model_id}, "image/png": "AAAA", "text/plain": "start"}
    return {
        "output_type": "display_data",
        "data": data,
        "metadata": {"isrs": stamp} if stamp else {},
    }


LAB = output({"version": VERSION, "lab": "ImportanceLab", "pid": 1})


@pytest.fixture
def manager(tmp_path):
    (tmp_path / "isrs-labs").mkdir()
    server = types.SimpleNamespace(
        contents_manager=FileContentsManager(root_dir=str(tmp_path)),
        kernel_manager=types.SimpleNamespace(connection_dir=tmp_path),
        log=logging.getLogger(),
    )
    server.contents_manager.notary.db_file = ":memory:"
    Extension(server).install()
    return server.contents_manager


def test_the_kernel_and_the_server_write_one_version():
    assert saving.VERSION == VERSION


def test_other_widgets_and_later_versions_are_left_alone(tmp_path):
    others = [output(None), output({"version": VERSION + 1, "lab": "X"}), output("text")]
    assert for_disk(others, tmp_path) == others == for_browser(others, lambda _: False)


def test_saving_again_changes_nothing_and_a_live_lab_comes_back_as_one_output(tmp_path):
    stored = for_disk([LAB], tmp_path)
    assert len(stored) == 2 and for_disk(stored, tmp_path) == stored == for_browser(
        stored, lambda _: False
    )
    (live,) = for_browser(stored, lambda _: True)
    assert live["data"] == LAB["data"] and for_disk([live], tmp_path) == stored


def test_a_model_id_cannot_name_another_file(tmp_path):
    (tmp_path / "other.json").write_text(
        json.dumps(dict.fromkeys(["png", "text", "alt", "width"], "x"))
    )
    picture, _ = for_disk([output(LAB["metadata"]["isrs"], "other")], tmp_path)
    assert picture["data"]["text/plain"] == "start"


def test_after_a_fault_the_notebook_is_saved_as_it_came(manager, tmp_path):
    (tmp_path / "isrs-labs" / f"{ID}.json").write_text("{")
    cells = [
        nbformat.v4.new_code_cell(outputs=nbformat.from_dict([o]))
        for o in (output(LAB["metadata"]["isrs"], "cd" * 16), LAB)
    ]
    notebook = nbformat.v4.new_notebook(cells=cells)
    manager.save({"type": "notebook", "content": copy.deepcopy(notebook)}, "work.ipynb")
    assert nbformat.read(tmp_path / "work.ipynb", 4) == notebook


def test_a_notebook_of_the_first_release_opens_whole_without_its_dead_views(manager, tmp_path):
    (tmp_path / OLD.name).write_bytes(OLD.read_bytes())
    expected = nbformat.read(OLD, 4).cells
    for cell in expected:
        del cell.outputs[0].data[VIEW]
    cells = manager.get(OLD.name)["content"].cells
    assert [(c.source, c.outputs) for c in cells] == [(c.source, c.outputs) for c in expected]
    assert (tmp_path / OLD.name).read_bytes() == OLD.read_bytes()


def test_a_server_loads_none_of_the_course():
    code = "import sys, isrs_widgets_server; print({'isrs_widgets', 'numpy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
