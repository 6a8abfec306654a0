"""The program of Prefect's temporary server. It prints its port, and serves until its input is closed.

The system closes that input when the refresh ends in any way, so no server is left behind after `kill -9`.
Prefect's own launcher does not do that, and it loads the whole server into the refresh's process as well.
"""

import gc
import os
import socket
import sys
from threading import Thread

import uvicorn

from ...domain.lazy import lazy_import

_STOP_LIMIT_S = 5


def main() -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads on, so that pipe would fill up
    # On Windows, a library that loads can hang while another thread waits on the standard input.
    lifeline = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    gc.set_threshold(100_000)
    app = lazy_import("prefect.server.api.server").create_app(ephemeral=True, final=True)
    server = uvicorn.Server(
        uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=_STOP_LIMIT_S)
    )

    def stop_at_end_of_input() -> None:
        os.read(lifeline, 1)
        server.should_exit = True

    Thread(target=stop_at_end_of_input, daemon=True).start()
    server.run([listener])
    os._exit(0)  # all is saved, and Python would take a second to free its objects


if __name__ == "__main__":
    main()
