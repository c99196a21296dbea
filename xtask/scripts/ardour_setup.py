"""What both of the Ardour scripts need to know about it."""

import os
from pathlib import Path

TICKS_PER_BEAT = 1_920


def use_home(home: Path) -> None:
    """Keeps the programs that are started from now on away from the user's own settings and plugins."""
    for name in [name for name in os.environ if name.startswith("XDG_") or name == "VST3_PATH"]:
        del os.environ[name]
    os.environ["HOME"] = str(home)
