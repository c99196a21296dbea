"""Finds Squall's widgets as a screen reader does, over AT-SPI, and works them with a real pointer.

It needs Debian's python3-pyatspi and xdotool, and a session bus.
"""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import pyatspi

Place = tuple[int, int]
MAX_WAIT_SECONDS = 60


def xdotool(*arguments: object) -> None:
    subprocess.run(["xdotool", *map(str, arguments)], check=True)


def wait_for(what: str, find: Callable[[], Any]) -> Any:
    deadline = time.monotonic() + MAX_WAIT_SECONDS
    while not (found := find()):
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}")
        time.sleep(0.2)
    return found


def start_screen_reader() -> None:
    """Says on the bus that one is running."""
    switch = "/org/a11y/bus org.freedesktop.DBus.Properties.Set string:org.a11y.Status string:IsEnabled"
    subprocess.run(
        f"dbus-send --print-reply --dest=org.a11y.Bus {switch} variant:boolean:true".split(),
        check=True,
        capture_output=True,
    )


def below(node: Any) -> Iterator[Any]:
    for child in filter(None, node):
        yield child
        yield from below(child)


def widgets() -> Iterator[Any]:
    for program in filter(None, pyatspi.Registry.getDesktop(0)):
        if program.get_toolkit_name() == "AccessKit":
            program.clear_cache()
            yield from below(program)


def find(name: str) -> Any:
    """A name that ends in * stands for any that starts so."""

    def matching() -> list[Any]:
        is_match = (lambda own: own.startswith(name[:-1])) if name.endswith("*") else name.__eq__
        return [next((node for node in widgets() if is_match(node.name or "")), None)]

    return wait_for(name, lambda: [node for node in matching() if node is not None])[0]


def place(name: str, x: float = 0.5, y: float = 0.5) -> Place:
    """On the screen, at shares of the widget's width and height."""
    box = find(name).queryComponent().getExtents(pyatspi.DESKTOP_COORDS)
    return round(box.x + x * box.width), round(box.y + y * box.height)


def click(name: str, x: float = 0.5, y: float = 0.5) -> None:
    xdotool(
        "mousemove",
        *place(name, x, y),
        "sleep",
        0.15,
        "mousedown",
        1,
        "sleep",
        0.1,
        "mouseup",
        1,
        "sleep",
        0.3,
    )


def drag(start: Place, end: Place, before_release: Callable[[], object] = lambda: None) -> None:
    xdotool("mousemove", *start, "sleep", 0.3, "mousedown", 1)
    for step in range(1, 13):
        xdotool(
            "sleep", 0.1, "mousemove", *(a + (b - a) * step // 12 for a, b in zip(start, end, strict=True))
        )
    before_release()
    xdotool("sleep", 0.5, "mousemove_relative", 1, 0, "sleep", 0.5, "mouseup", 1, "sleep", 0.5)
