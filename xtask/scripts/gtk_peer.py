"""A small GTK window to drag a file from, and to drop one on.

Usage: gtk_peer.py FOLDER. A drag offers the path that FOLDER/offered holds, and a drop writes its path to FOLDER/received.
"""

import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

import gi

gi.require_version("Gdk", "3.0")
gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, Gtk


def main(folder: Path) -> None:
    def offer(_widget: Any, _context: Any, data: Any, *_: Any) -> None:
        data.set_uris([Path((folder / "offered").read_text()).as_uri()])

    def receive(_widget: Any, _context: Any, _x: int, _y: int, data: Any, *_: Any) -> None:
        (folder / "received").write_text(unquote(urlparse(data.get_uris()[0]).path))

    window = Gtk.Window(title="Files", default_width=80, default_height=80)
    window.set_keep_above(True)
    area = Gtk.Button(label="Files")
    area.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
    area.drag_source_add_uri_targets()
    area.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
    area.drag_dest_add_uri_targets()
    area.connect("drag-data-get", offer)
    area.connect("drag-data-received", receive)
    window.add(area)
    window.show_all()
    Gtk.main()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
