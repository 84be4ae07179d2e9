"""`client.py SOCKET ARGUMENT ...` has the server run `python ARGUMENT ...`, and ends with it."""

import marshal
import os
import signal
import socket
import sys
from pathlib import Path

_, address, *arguments = sys.argv
has_options = arguments[0].startswith("-") and arguments[0] not in ("-c", "-m")
if has_options or os.environ.get("COLD_START"):
    os.execv(sys.executable, [sys.executable, *arguments])

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter sends it before it asks a kernel to end
files = [int(link.name) for link in Path("/proc/self/fd").iterdir() if link.is_symlink()]
with socket.socket(socket.AF_UNIX) as server:
    server.connect(address)
    socket.send_fds(server, [b"."], files)
    server.sendall(marshal.dumps((arguments, str(Path.cwd()), dict(os.environ), files)))
    status = server.recv(1)
sys.exit(status[0] if status else 1)
