"""The `dustcart` command."""

import signal
import sys

from . import _native


def main() -> None:
    # The command has handlers of its own, and Python's would only run after it had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command([sys.executable, "-m", "dustcart"], sys.argv[1:]))


if __name__ == "__main__":
    main()
