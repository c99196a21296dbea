//! What the cloud has frozen outlives its engine, and is saved.

use super::editor::TestEditor;
use super::measure::{Sound, assert_near};
use super::take::{Take, guarded, part_index};
use crate::dsp::Stereo;
use crate::engine::{Action, Engine, Event, Outputs, Transport};
use crate::kit::catalog;
use crate::library;
use crate::plugin::shared::Shared;
use crate::preset::{Preset, state};

const PRESET: &str = "format = 2\n\
    kick = { click = 0, skin = 0, drop = 0, decay = 20, frequency = 300, cloud_send = 1, variation = 0 }\n\
    cloud = { source = 'live', position = 0.1, position_spread = 0, frequency_spread = 0, length = 0.2, reverb_send = 0 }";

fn load(shared: &Shared, preset: &str) {
    assert!(shared.load_state(&state::encode(&Preset::from_toml(preset.as_bytes()).unwrap())[..]));
}

fn set_freeze(shared: &Shared, is_on: bool) {
    shared.params.set_all([(catalog().freeze, is_on.into())].into_iter());
}

/// Strikes a part and plays a second, as the plugin would.
fn play(engine: &mut Engine, shared: &Shared, part: &str, rate: f32) -> Sound {
    let mut sound = Sound::mono(vec![0.0; rate as usize], rate);
    let strike =
        [Action::Choke(crate::engine::Notes::ALL), Action::Strike { part: part_index(part), velocity: 1.0 }];
    guarded(|| {
        shared.assets.receive().into_iter().for_each(|assets| engine.replace_assets(assets));
        let changes = shared.params.take_changes().map(|(param, value)| Action::Set { param, value });
        let events = changes.chain(strike).map(|action| Event { frame: 0, action });
        engine.process(
            events,
            &Transport::default(),
            &mut Outputs::new(Stereo::new(&mut sound.left, &mut sound.right)),
        );
    });
    sound.during(0.3..1.0)
}

/// Freezes a second of the kick, and returns the engine with the cloud's sound.
fn freeze(shared: &Shared) -> (Engine, Sound) {
    load(shared, PRESET);
    let mut engine = shared.new_engine(48_000.0);
    play(&mut engine, shared, "kick", 48_000.0);
    set_freeze(shared, true);
    let cloud = play(&mut engine, shared, "cloud", 48_000.0);
    (engine, cloud)
}

#[track_caller]
fn assert_alike(sound: &Sound, cloud: &Sound) {
    assert!(cloud.rms_db() > -45.0);
    assert_near(sound.rms_db(), cloud.rms_db(), 4.0);
    assert_near(sound.windowed_spectrum().centre_hz(), 300.0, 8.0);
}

fn saved(shared: &Shared) -> Vec<u8> {
    let mut bytes = Vec::new();
    assert!(shared.save_state(&mut bytes));
    bytes
}

#[test]
fn it_survives_a_reset_and_changes_of_rate() {
    let shared = Shared::default();
    let (mut engine, cloud) = freeze(&shared);
    guarded(|| engine.reset());
    assert_alike(&play(&mut engine, &shared, "cloud", 48_000.0), &cloud);
    for rate in [96_000.0, 22_050.0, 48_000.0] {
        assert_alike(&play(&mut shared.new_engine(rate), &shared, "cloud", rate), &cloud);
    }
}

#[test]
fn a_project_has_it_whether_it_is_loaded_before_or_after_the_engine_starts() {
    let first = Shared::default();
    let cloud = freeze(&first).1;
    for is_running in [false, true] {
        let shared = Shared::default();
        let running = is_running.then(|| shared.new_engine(44_100.0));
        assert!(shared.load_state(&saved(&first)[..]) && saved(&shared) == saved(&first));
        let mut engine = running.unwrap_or_else(|| shared.new_engine(44_100.0));
        assert_alike(&play(&mut engine, &shared, "cloud", 44_100.0), &cloud);
        assert!(saved(&shared) == saved(&first));
    }
}

#[test]
fn loading_a_project_again_brings_back_its_sound_over_a_later_one() {
    let shared = Shared::default();
    let (mut engine, cloud) = freeze(&shared);
    for _ in 0..2 {
        let project = saved(&shared);
        set_freeze(&shared, false);
        play(&mut engine, &shared, "snare", 48_000.0);
        assert!(saved(&shared).len() < 2_000);
        set_freeze(&shared, true);
        assert!(play(&mut engine, &shared, "cloud", 48_000.0).rms_db() < cloud.rms_db() - 40.0);
        assert!(shared.load_state(&project[..]));
        assert_alike(&play(&mut engine, &shared, "cloud", 48_000.0), &cloud);
    }
}

#[test]
fn a_preset_that_the_window_saves_has_it() {
    let mut editor = TestEditor::new();
    let cloud = freeze(&editor.shared).1;
    editor.rest();
    editor.click("Save preset");
    editor.click("Save");
    let preset = library::load(&editor.folder.path().join("Sound (1).toml")).unwrap();
    assert_alike(&Take::with(&preset).hit("cloud").render(1.0).during(0.3..1.0), &cloud);
}
