"""pedalboard keeps the transport stopped, and disables the extra outputs."""

import numpy as np
import pedalboard
import pytest
import soundfile
from mido import Message

RATE = 48000


@pytest.fixture(scope="module")
def loaded(vst3):
    return pedalboard.load_plugin(vst3, plugin_name="Squall")


@pytest.fixture
def plugin(loaded, squall):
    loaded.load_preset(squall.vstpreset("init"))
    return loaded


def play(plugin, key, frame=0):
    note = Message("note_on", note=key, velocity=127, time=(frame + 0.25) / RATE)
    return plugin([note], duration=1, sample_rate=RATE, buffer_size=512)


def test_it_loads_without_probing_the_midi_parameters(loaded):
    plugin = loaded
    assert plugin.is_instrument and "kick_decay" in " ".join(plugin.parameters)
    assert not [name for name in plugin.parameters if name.startswith("midi")]


def test_a_note_sounds_on_its_exact_sample_with_the_extra_outputs_disabled(plugin):
    audio = play(plugin, 38, frame=1234)
    assert len(audio) == 2 and np.flatnonzero(audio[0])[0] == 1234


def test_a_parameter_changes_the_sound(plugin):
    usual = play(plugin, 36)
    plugin.kick_mute = True
    assert abs(usual).max() > 0.1 and abs(play(plugin, 36)).max() == 0


def test_a_part_on_a_disabled_output_plays_through_the_main_one(plugin, squall):
    usual = play(plugin, 36)
    plugin.load_preset(squall.vstpreset(squall.preset_file("kick.output = 4")))
    assert np.array_equal(play(plugin, 36), usual)


@pytest.mark.parametrize(
    ("preset", "key"),
    [("init", 38), ("study/ring-cymbal", 60), ("init", 49), ("bass/bell", 69), ("init", 94)],
)
def test_a_vstpreset_plays_as_on_the_command_line(plugin, squall, preset, key):
    plugin.load_preset(squall.vstpreset(preset))
    expected = squall.render(preset, "--note", key, "--seconds", 1)
    assert abs(expected).max() > 0.01
    np.testing.assert_allclose(play(plugin, key), expected, rtol=0, atol=1e-5)


def test_state_restores_into_a_new_instance(vst3, plugin, squall):
    plugin.load_preset(squall.vstpreset("study/laser-kick"))
    other = pedalboard.load_plugin(vst3, plugin_name="Squall")
    other.raw_state = plugin.raw_state
    assert np.array_equal(play(other, 36), play(plugin, 36))


def test_a_preset_that_the_host_saved_opens_on_the_command_line(plugin, squall):
    plugin.load_preset(squall.vstpreset("study/laser-kick"))
    saved = squall.folder / "saved.vstpreset"
    saved.write_bytes(plugin.preset_data)
    assert np.array_equal(
        squall.render(saved, "--hit", "kick"), squall.render("study/laser-kick", "--hit", "kick")
    )


def test_a_damaged_preset_is_refused_and_the_sound_stays(plugin, squall):
    usual = play(plugin, 36)
    damaged = squall.folder / "damaged.vstpreset"
    with open(squall.vstpreset("study/laser-kick"), "rb") as file:
        damaged.write_bytes(file.read().replace(b"= 300", b"= 900"))
    with pytest.raises(RuntimeError):
        plugin.load_preset(str(damaged))
    assert np.array_equal(play(plugin, 36), usual)


def test_the_effect_processes_stereo_and_mono_as_the_command_line_does(vst3, squall):
    assert pedalboard.VST3Plugin.get_plugin_names_for_file(vst3) == ["Squall", "Squall FX"]
    effect = pedalboard.load_plugin(vst3, plugin_name="Squall FX")
    stereo = squall.render("groove/garage", "--seconds", 1)
    for track in stereo, stereo[:1]:
        soundfile.write(squall.folder / "track.wav", track.T, RATE, subtype="FLOAT")
        expected = squall.render("--input", squall.folder / "track.wav", "--seconds", 1)
        expected = expected.reshape(len(track), -1, RATE).mean(axis=1)
        assert effect.is_effect and abs(expected - track).max() > 0.02
        np.testing.assert_allclose(effect(track, RATE), expected, rtol=0, atol=1e-5)
