"""Server settings that shorten a lab's round trip to the kernel.

Jupyter reads this file when `isrs-course` starts it. Any other server can use a copy.
"""

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
from traitlets.config import Config


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends each message at once.

    By default TCP holds a small message back until the one before it is acknowledged, which during
    a drag the browser's system puts off. On Linux, each frame then waits 40 ms.
    """

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()


c = globals().get("c", Config())  # Jupyter supplies it. A plain import changes nothing
c.ServerApp.kernel_websocket_connection_class = PromptConnection

# Otherwise JupyterLab redraws its busy signal for every frame. Old servers lack the setting.
if hasattr(MappingKernelManager, "untracked_message_types"):
    c.MappingKernelManager.untracked_message_types.append("comm_msg")
