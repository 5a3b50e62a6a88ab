"""Driving a real JupyterLab in Chromium, for the browser tests and the benchmarks."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request

import nbformat

CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",  # with no graphics card, emulating one is slower than doing without
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/docmanager-extension/plugin": {"autosave": False},
}


def find_chromium():
    """Return the browser that ISRS_CHROMIUM names or the PATH holds, or None."""
    names = [os.environ.get("ISRS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)


class Server:
    """JupyterLab on a free loopback port, with settings of its own, serving `folder`."""

    def __init__(self, folder, **variables):
        self.folder, self.token = folder, secrets.token_hex(16)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}"
        private = folder / ".jupyter"
        for name, values in SETTINGS.items():
            path = private / "settings" / f"{name}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values))
        self._log = (private / "log").open("w")
        self._process = subprocess.Popen(
            [
                *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
                *("--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={self.token}"),
                "--expose-app-in-browser",
                "--LabApp.news_url=",
                "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
                "--LabApp.extension_manager=readonly",
            ],
            cwd=folder,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            env=os.environ
            | variables
            | {
                "JUPYTER_CONFIG_DIR": str(private),
                "JUPYTER_RUNTIME_DIR": str(private / "runtime"),
                "JUPYTERLAB_SETTINGS_DIR": str(private / "settings"),
                "JUPYTERLAB_WORKSPACES_DIR": str(private / "workspaces"),
            },
        )

    def __enter__(self):
        for _ in range(600):
            with contextlib.suppress(OSError):
                self.call("status")
                return self
            time.sleep(0.1)
        self.__exit__()
        raise TimeoutError("JupyterLab did not start")

    def __exit__(self, *_):
        self._process.terminate()
        self._process.wait(60)
        self._log.close()

    def call(self, path, method="GET"):
        request = urllib.request.Request(f"{self.url}/api/{path}?token={self.token}", method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return json.loads(reply.read() or "null")

    def write(self, *cells):
        """Save a notebook of these code cells, and return its name."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)
        return name

    @contextlib.contextmanager
    def open(self, browser, name, width=1280, height=900, **options):
        """Yield the notebook in a new tab. Its kernel is shut down afterwards."""
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        try:
            tab = Tab(context.new_page(), self.url)
            workspace = f"workspaces/{secrets.token_hex(4)}"
            tab.page.goto(f"{self.url}/lab/{workspace}/tree/{name}?token={self.token}")
            tab.wait_for_kernel()
            tab.page.evaluate("jupyterapp.shell.collapseLeft()")
            yield tab
        finally:
            context.close()
            for session in self.call("sessions"):
                self.call(f"sessions/{session['id']}", "DELETE")


class Tab:
    """A notebook open in the browser, with the errors and outside requests that it has made."""

    def __init__(self, page, origin):
        self.page, self.errors, self.outside = page, [], []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.errors.append(f"{error} {error.stack}"))
        page.on("console", self._on_console)
        local = (origin, "blob:", "data:")
        page.on("request", lambda r: r.url.startswith(local) or self.outside.append(r.url))

    def _on_console(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} {message.location['url']}")

    @property
    def our_errors(self):
        """The errors that come from widgets. Our script runs from a blob: address."""
        return [error for error in self.errors if "blob:" in error or "widget" in error.lower()]

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
              const context = window.jupyterapp?.shell.currentWidget?.sessionContext;
              const kernel = context?.session?.kernel;
              return kernel?.connectionStatus === "connected" && kernel.status === "idle";
            }"""
        )

    def wait_for_quiet(self):
        """Wait until no message has passed to or from the kernel for a quarter of a second."""
        self.page.evaluate(
            """() => new Promise((resolve, reject) => {
              const { anyMessage } = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
              let timer;
              const wait = () => {
                clearTimeout(timer);
                timer = setTimeout(() => resolve(anyMessage.disconnect(wait)), 250);
              };
              anyMessage.connect(wait);
              wait();
              setTimeout(() => reject(new Error("The messages never stopped.")), 60_000);
            })"""
        )

    def command(self, name, **arguments):
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }"
        self.page.evaluate(script, [name, arguments])

    def run_all(self):
        self.command("notebook:run-all-cells")

    def run_cell(self, code):
        """Put code in the notebook's first cell, and run it."""
        self.page.evaluate(
            """(code) => {
              const notebook = jupyterapp.shell.currentWidget.content;
              notebook.activeCellIndex = 0;
              notebook.activeCell.model.sharedModel.setSource(code);
            }""",
            code,
        )
        self.command("notebook:run-cell")

    def execute(self, code):
        """Run code in the notebook's kernel, and return what it prints."""
        return self.page.evaluate(
            """async (code) => {
              const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
              const future = kernel.requestExecute({ code, store_history: false });
              let text = "";
              future.onIOPub = ({ content }) => (text += content.text ?? content.evalue ?? "");
              await future.done;
              return text;
            }""",
            code,
        )

    def lab(self, index=0):
        """Return a lab, once it is on the screen and painted."""
        lab = self.page.locator(".isrs-lab").nth(index)
        lab.scroll_into_view_if_needed()
        lab.locator("[data-reading]").first.wait_for()
        return lab


def knob(lab, control):
    return lab.locator(f".isrs-control-{control} .noUi-handle")


def reading(lab, name):
    return lab.locator(f'[data-reading="{name}"]')
