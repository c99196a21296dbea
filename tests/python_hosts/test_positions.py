"""JUCE hosts list the parameters unit by unit, and scripts address them by their position in that list."""

from pathlib import Path

import dawdreamer
import pedalboard
import pytest

FIXTURE = Path(__file__).parents[1] / "fixtures" / "positions-by-unit.txt"


def moved(names):
    """A line for each released parameter that is not at its position."""
    positions = {name: position for position, name in enumerate(names)}
    released = (line.split(" ", 2) for line in FIXTURE.read_text().splitlines())
    return [
        f"`{param_id}` has moved from {position} to {positions.get(name)}"
        for position, param_id, name in released
        if positions.get(name) != int(position)
    ]


def test_no_released_parameter_has_moved_in_dawdreamer(vst3):
    engine = dawdreamer.RenderEngine(48000, 512)
    plugin = engine.make_plugin_processor("squall", vst3)
    assert moved(map(plugin.get_parameter_name, range(plugin.get_plugin_parameter_size()))) == []


@pytest.mark.parametrize("plugin_name", ["Squall", "Squall FX"])
def test_no_released_parameter_has_moved_in_pedalboard(vst3, plugin_name):
    plugin = pedalboard.load_plugin(vst3, plugin_name=plugin_name)
    assert moved(parameter.name for parameter in plugin._parameters) == []
