//! Parts that hold the models of other families.

use egui::{Modifiers, vec2};

use super::abuse::playable;
use super::arbitrary::with_any_families;
use super::dice::for_each_case;
use super::editor::TestEditor;
use super::instance::Instance;
use super::measure::{Sound, assert_near, tone};
use super::take::{Take, part_index, preset_of};
use crate::dsp::Stereo;
use crate::engine::{Action, NoteStart, Notes, VoiceRenderer};
use crate::kit::{
    Family, ModelChoice, PART_COUNT, PARTS, ParamIndex, Patch, Route, Source, Stroke, catalog, first_part_of,
};
use crate::library;
use crate::plugin::shared::Shared;
use crate::preset::{Preset, SampleFile, state};
use crate::sequencer::{Lane, Order};

fn hold(patch: &mut Patch, part: &str, family: Family) {
    patch.set(catalog().parts[part_index(part)].family_choice, f32::from(family as u8));
}

/// Returns the parameter that has a key while a part plays its present family.
fn param(patch: &Patch, part: &str, key: &str) -> ParamIndex {
    patch.find(&format!("{part}.{key}")).unwrap()
}

fn strike(part: &str) -> Action {
    Action::Strike { part: part_index(part), velocity: 1.0 }
}

#[test]
fn every_model_sounds_on_every_part_as_it_does_at_home() {
    let take_of = |part: usize, choice: ModelChoice| {
        let (id, models) = (PARTS[part].id, &catalog().parts[part].models);
        let model = models.control.display(models.value_of(choice));
        let quick = if choice.family == Family::DeepNote { "land_time = 0.3" } else { "" };
        let text = format!("[{id}]\nmodel = '{model}'\nvariation = 0\npan = 0\nreverb_send = 0\n{quick}");
        Take::with(&preset_of(&text)).hit(id)
    };
    // A note with one seed is the same to the last bit. In an engine each part has a seed of its own.
    let play = |part: usize, choice: ModelChoice| {
        let take = take_of(part, choice);
        let start = NoteStart { seed: 7, ..NoteStart::new(9, 60, Stroke::PLAIN, 1.0) };
        let mut note = Sound::of(0.2, |_| 0.0);
        VoiceRenderer::of_start(part, start, &take.patch, &take.assets.clone().into(), 48_000.0)
            .render(&mut Stereo::new(&mut note.left, &mut note.right));
        (note, take.render(1.2).rms_db())
    };
    for choice in Family::choices().flat_map(ModelChoice::all_of) {
        let (expected, expected_db) = play(first_part_of(choice.family).unwrap(), choice);
        assert!(expected.peak() > 1e-3, "{choice:?}");
        for part in (0..PART_COUNT).filter(|&part| PARTS[part].home.family != choice.family) {
            let (note, level_db) = play(part, choice);
            assert!(
                note == expected && (level_db - expected_db).abs() < 3.0,
                "{choice:?} on {part}: {level_db} dB"
            );
        }
    }
}

#[test]
fn a_part_has_the_keys_of_what_it_plays_wherever_the_model_stands_in_the_text() {
    let preset = preset_of(
        "modulation = [{ source = 'velocity', target = 'tom.cutoff', depth = 0.5 }]
        [pattern.1.tom]\nlanes.decay = [0.2]\n[tom]\ndecay = 0.4\nmodel = 'saw'",
    );
    let decay = param(&preset.patch, "tom", "decay");
    assert_eq!((preset.patch.get(decay), preset.song.patterns[0].tracks[1].lanes[0].param), (0.4, decay));
    assert_eq!(preset.modulation.routes[0].target, param(&preset.patch, "tom", "cutoff"));
    assert_eq!(preset.patch.get(catalog().find("tom.decay").unwrap()), 0.55);

    let error =
        |text: &str| Preset::from_toml(format!("format = 3\n{text}").as_bytes()).unwrap_err().to_string();
    assert_eq!(
        error("[tom]\nmodel = 'sample'\ndrop = 3"),
        "line 4: there is no control `tom.drop` while `tom` plays `sample`"
    );
    assert!(error("tom.model = 'sampel'").ends_with("did you mean `sample`?"));
    assert!(error("[tom]\nmodel = 'cloud'\ndensty = 3").ends_with("did you mean `tom.density`?"));
}

#[test]
fn changing_a_model_back_restores_what_the_part_had_even_after_a_save() {
    let house = library::factory_preset("groove/house").unwrap();
    for part in 0..PART_COUNT {
        let mut preset = house.clone();
        for family in [Family::Cloud, Family::Sampler, Family::Cymbal] {
            preset.set_model(part, ModelChoice { family, index: 0 });
            preset = state::decode(&state::encode(&preset)[..]).unwrap();
        }
        preset.set_model(part, house.patch.model(part));
        assert_eq!(preset, house, "{part}");
    }
}

#[test]
fn a_project_keeps_its_levels_after_the_host_has_changed_a_fit_to_another_model() {
    let instance = Instance::new(Shared::default()).active(48_000.0);
    instance.load_preset(&preset_of("[kick]\nmodel = 'fitted'\nlevel = -20\nkept.drum.level = 3"));
    instance.set("kick.model", "sub");
    let reopened = state::decode(&instance.save()[..]).unwrap();
    assert_eq!(reopened.patch, instance.shared.preset().patch);
}

#[test]
fn a_sample_that_a_part_only_keeps_is_not_read_until_it_is_played() {
    let mut preset = preset_of("[tom.kept.sampler]\nsample = 'lost.wav'");
    assert!(preset.assets().1.is_empty());
    preset.set_model(part_index("tom"), ModelChoice::SAMPLE);
    assert!(preset.assets().1[0].to_string().contains("lost.wav"));
}

#[test]
fn a_sampler_on_the_tom_plays_its_own_file_in_tune_and_ends_with_its_key() {
    let mut preset = Preset { patch: Take::dry().set("keys", "tom").patch, ..Preset::default() };
    hold(&mut preset.patch, "tom", Family::Sampler);
    preset.patch.set(param(&preset.patch, "tom", "mode"), 1.0);
    let frames = Vec::from_iter(Sound::of(2.0, tone(440.0)).left.iter().map(|&sample| [sample; 2]));
    let slot = preset.patch.family(part_index("tom")).slot(0);
    preset.samples.insert(slot, SampleFile::recorded("tone.wav", &frames, 48_000.0));

    let sound = Take::with(&preset).note(0.0, 72).note_off(0.3, 72).render(1.0);
    assert_near(sound.during(0.05..0.3).spectrum().strongest_hz(), 880.0, 5.0);
    assert!(sound.during(0.9..1.0).peak() < 1e-4 * sound.peak());
}

#[test]
fn a_bass_on_the_kick_follows_steps_lanes_and_routes() {
    let text = "format = 2\nsequencer.on = true\nkick.variation = 0\n[pattern.1.kick]\nsteps = \"x...............\"\nstep.1.pitch = 12\nstep.1.gate = 8";
    let mut preset = Preset::from_toml(text.as_bytes()).unwrap();
    hold(&mut preset.patch, "kick", Family::Bass);
    let play = |preset: &Preset| Take::with(preset).render(0.8).during(0.3..0.8);
    let plain = play(&preset);
    assert_near(plain.spectrum().strongest_hz(), 110.0, 3.0);

    let cutoff = param(&preset.patch, "kick", "cutoff");
    let mut locked = preset.clone();
    let lane = Lane {
        param: cutoff,
        control: catalog().control(cutoff),
        order: Order::Forward,
        values: vec![Some(8_000.0)],
    };
    locked.song.patterns[0].tracks[0].lanes.push(lane);
    preset.modulation.set(Route { source: Source::Velocity, target: cutoff, depth: 0.6 }).unwrap();
    for brighter in [play(&locked), play(&preset)] {
        assert!(
            brighter.spectrum().band_db(2_000.0..6_000.0) > plain.spectrum().band_db(2_000.0..6_000.0) + 20.0
        );
    }
}

#[test]
fn a_second_cloud_drones_and_reads_the_one_live_buffer() {
    let mut take =
        Take::dry().set("sampler_a.cloud_send", 1).sample("sampler_a.sample", &Sound::of(2.0, tone(440.0)));
    hold(&mut take.patch, "snare", Family::Cloud);
    let source = param(&take.patch, "snare", "source");
    take.patch.set_text(source, "live").unwrap();
    take.patch.set(param(&take.patch, "snare", "drone"), 1.0);
    assert_eq!(param(&take.patch, "snare", "freeze"), catalog().freeze);

    assert_eq!(take.render(2.0).peak(), 0.0);
    let stems = take.hit("sampler_a").render_stems(2.0);
    assert!(stems[part_index("snare")].peak() > 0.01 && stems[part_index("cloud")].peak() == 0.0);
}

#[test]
fn the_percussion_keys_play_as_ever_while_their_part_holds_a_cloud() {
    let usual =
        Take::dry().note(0.0, 56).note_off(0.01, 56).at(0.02, Action::Bend { channel: 0, value: 1.0 });
    let mut visited = usual.clone();
    hold(&mut visited.patch, "perc", Family::Cloud);
    let level = param(&visited.patch, "perc", "level");
    visited.patch.set(level, visited.patch.family(part_index("perc")).strip_default(level).unwrap());
    assert!(usual.render(0.5).peak() > 0.01 && visited.render(0.5) == usual.render(0.5));
}

#[test]
fn the_hosts_parameters_keep_the_home_family_while_it_is_away() {
    let [mut visited, mut usual] = [(); 2].map(|()| Instance::new(Shared::default()).active(48_000.0));
    visited.edit(|preset| hold(&mut preset.patch, "kick", Family::Cymbal));
    let cymbal = visited.process(0.5, |_| 0.0, &[strike("kick")]);
    assert!(cymbal.spectrum().centre_hz() > 2_000.0);

    [&visited, &usual].iter().for_each(|instance| instance.set("kick.frequency", 80));
    visited.reset();
    assert!(visited.process(0.5, |_| 0.0, &[strike("kick")]) == cymbal);

    visited.edit(|preset| hold(&mut preset.patch, "kick", Family::Drum));
    visited.reset();
    let [back, expected] =
        [&mut visited, &mut usual].map(|instance| instance.process(0.5, |_| 0.0, &[strike("kick")]));
    assert!(back == expected && back.spectrum().centre_hz() < 200.0);
}

#[test]
fn notes_ring_on_when_their_part_changes_its_family_and_still_end_with_their_keys() {
    let [mut changed, mut usual] = [(); 2].map(|()| Instance::new(Shared::default()).active(48_000.0));
    let notes = [49, 90, 91, 92].map(|key| Action::note_on(0, key, 1.0));
    for instance in [&mut changed, &mut usual] {
        instance.set("pulsar.convolution", 0.5);
        instance.process(0.3, |_| 0.0, &notes);
    }
    changed.edit(|preset| PARTS.iter().for_each(|part| hold(&mut preset.patch, part.id, Family::Clap)));
    assert!(changed.play(0.3) == usual.play(0.3));

    let [rest, expected] =
        [&mut changed, &mut usual].map(|own| own.process(1.0, |_| 0.0, &[Action::NoteOff(Notes::ALL)]));
    assert!(rest == expected && !changed.holds_a_note());
}

#[test]
fn random_kits_that_keep_changing_their_families_stay_under_the_ceiling_and_hold_no_note() {
    let mut heard = 0;
    for_each_case(8, |dice| {
        let mut instance = Instance::new(Shared::default()).active(dice.pick(&[22_050.0, 48_000.0]));
        let (kit, mut peak) = (playable(dice), 0.0_f32);
        for _ in 0..12 {
            instance.edit(|preset| *preset = with_any_families(kit.clone(), dice));
            let notes = [(); 12].map(|()| Action::note_on(9, 35 + dice.below(60) as u8, dice.unit()));
            let pads = [(); 4].map(|()| Action::Strike { part: dice.below(PART_COUNT), velocity: 1.0 });
            peak = peak.max(
                instance.process(0.1 * f64::from(dice.unit()), |_| 0.0, &[&notes[..], &pads].concat()).peak(),
            );
        }
        assert!(peak < 0.99, "{peak}");
        // A random kit can be muted or turned down.
        heard += usize::from(peak > 0.01);
        instance.edit(|preset| *preset = Preset::default());
        instance.process(0.01, |_| 0.0, &[Action::NoteOff(Notes::ALL)]);
        assert!(!instance.holds_a_note());
    });
    assert!(heard >= 6, "only {heard} cases made a sound");
}

#[test]
fn the_window_shows_and_turns_the_controls_of_whatever_a_part_holds() {
    let mut editor = TestEditor::new();
    let mut instance = editor.instance();
    for family in catalog().parts[0].choices() {
        instance.edit(|preset| hold(&mut preset.patch, "kick", family.family));
        editor.rest();
        let main = catalog().main_among(&family.in_use(&Patch::default()), 4);
        assert!(main.iter().all(|&param| editor.shows(&catalog().params[param].name)), "{:?}", family.family);
        assert_eq!(editor.shows("Kick Drop Time"), family.family == Family::Drum);
    }

    instance.edit(|preset| hold(&mut preset.patch, "kick", Family::Clap));
    editor.rest();
    let mut brightness = || {
        instance.reset();
        instance.process(0.3, |_| 0.0, &[strike("kick")]).spectrum().centre_hz()
    };
    let before = brightness();
    editor.told();
    editor.drag(editor.place("Kick Frequency", 0.5, 0.4), vec2(0.0, -60.0), Modifiers::NONE);
    assert!(brightness() > 1.3 * before);
    // The host hears of a knob, and the home family's parameter stays.
    assert!(editor.told().chars().any(|told| told != 'd'));
    assert_eq!(
        editor.value("kick.frequency"),
        Patch::default().get(catalog().find("kick.frequency").unwrap())
    );
    editor.click("Undo");
    assert_eq!(brightness(), before);
}

#[test]
fn a_knob_turns_a_visiting_control_and_the_project_saves_it() {
    let mut instance = Instance::new(Shared::default()).active(48_000.0);
    instance.turn_knob("kick.knob_1", 0.2);
    let brightness = |instance: &mut Instance| {
        instance.reset();
        instance.process(0.3, |_| 0.0, &[strike("kick")]).spectrum().centre_hz()
    };
    let (clap, cloud) =
        (ModelChoice { family: Family::Clap, index: 0 }, ModelChoice { family: Family::Cloud, index: 0 });
    instance.edit(|preset| preset.set_model(0, clap));
    assert_eq!(instance.shared.preset().to_toml(), "format = 3\n\n[kick]\nmodel = \"clap\"\n");
    let usual = brightness(&mut instance);
    instance.turn_knob("kick.knob_1", 0.9);
    let turned = brightness(&mut instance);
    assert!(turned > 1.5 * usual, "{turned} {usual}");

    // The knob goes on to another model, and the first keeps what it was turned to.
    instance.edit(|preset| preset.set_model(0, cloud));
    instance.turn_knob("kick.knob_1", 0.1);
    let mut reopened = Instance::new(Shared::default()).active(48_000.0);
    reopened.load(&instance.save());
    assert!(
        reopened.shared.preset().patch.get(param(&instance.shared.preset().patch, "kick", "frequency"))
            < 50.0
    );
    for instance in [&mut instance, &mut reopened] {
        instance.edit(|preset| preset.set_model(0, clap));
        assert_eq!(brightness(instance), turned);
    }
}

#[test]
fn a_knob_that_turns_nothing_keeps_its_position_in_the_project() {
    let [mut turned, mut reopened] = [(); 2].map(|()| Instance::new(Shared::default()).active(48_000.0));
    turned.turn_knob("kick.knob_1", 0.9);
    let sounds = [&mut turned, &mut reopened].map(|own| own.process(0.2, |_| 0.0, &[strike("kick")]));
    assert!(sounds[0] == sounds[1]);
    reopened.load(&turned.save());
    assert_eq!(reopened.shared.preset().to_toml(), "format = 3\n\n[kick]\nknob_1 = 0.9\n");
}

#[test]
fn the_text_can_name_a_knob_for_its_control() {
    let preset = preset_of(
        "modulation = [{ source = 'key', target = 'tom.knob_2', depth = 1 }]\n[tom]\nknob_1 = 0.25\nmodel = 'sample'",
    );
    assert_eq!(preset.patch.get(param(&preset.patch, "tom", "start")), 0.25);
    assert_eq!(preset.modulation.routes[0].target, param(&preset.patch, "tom", "end"));
    let idle = Route::find_target("kick.knob_1", &preset.patch).unwrap_err();
    assert_eq!(idle.to_string(), "`kick.knob_1` turns nothing with the model that its part plays");
}
