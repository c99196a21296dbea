"""What all of the Ardour scripts need to know about it."""

import os
import subprocess
import sys
from pathlib import Path

TICKS_PER_BEAT = 1_920
SCRIPT = Path(__file__).with_name("ardour.lua")


def use_home(home: Path) -> None:
    """Keeps the programs that are started from now on away from the user's own settings and plugins."""
    for name in [name for name in os.environ if name.startswith("XDG_") or name == "VST3_PATH"]:
        del os.environ[name]
    os.environ["HOME"] = str(home)


def run(*command: object, retries: int = 0) -> None:
    done = subprocess.run([*map(str, command)], check=False, capture_output=True, text=True, timeout=60)
    if done.returncode < 0 and retries > 0:
        print(f"{command[0]} died of signal {-done.returncode}; trying again")
        run(*command, retries=retries - 1)
    elif done.returncode != 0 or "Error:" in done.stdout + done.stderr:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def run_task(task: str, folder: Path, *arguments: object) -> None:
    """Ardour 7.3 now and then crashes as it ends an export, even with no plugin in the project."""
    run("ardour7-lua", SCRIPT, task, folder, *arguments, retries=4)
