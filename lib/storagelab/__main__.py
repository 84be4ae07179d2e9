"""Where the `storagelab` command, or `python -m storagelab`, begins."""

import os
import sys

from storagelab.core.notices import is_watched, print_utf8, warn


def run() -> None:
    """Run the command. Ctrl-C ends it with one line, also while it is still importing."""
    print_utf8()
    try:
        from storagelab.cli import main

        main()
    except KeyboardInterrupt:
        if is_watched():
            print(end="\r", file=sys.stderr)  # over a progress bar
        warn("interrupted. Finished cases are kept, and the earlier results are as they were.")
        os._exit(130)  # waits for no kernel or worker; they end with this process


if __name__ == "__main__":
    run()
