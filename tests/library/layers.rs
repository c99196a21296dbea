//! Samples of several files.

use super::measure::{Sound, assert_near, db, tone};
use super::take::{Take, preset_of};
use crate::kit::{Stroke, find_part};
use crate::params::Controls;
use crate::preset::{Preset, SampleFile, state};
use crate::voices::sampler::Layer;
use crate::voices::{Articulation, Percussion};

const GAP: f32 = 0.125;

/// A short tone, whose frequency is 500 Hz times one more than its number.
pub fn file(number: usize) -> SampleFile {
    let frames =
        Sound::of(0.1, tone(500.0 * (number + 1) as f64)).left.into_iter().map(|sample| [0.5 * sample; 2]);
    SampleFile::recorded(&format!("{number}.wav"), &Vec::from_iter(frames), 48_000.0)
}

fn kit(text: &str, velocities: &[[u8; 2]]) -> Preset {
    let mut preset = preset_of(&format!("{text}\n[kick]\nmodel = 'sample'\nvariation = 0"));
    let layer = |&[softest, hardest]: &[u8; 2]| Layer { softest, hardest, ..Layer::defaults() };
    preset.set_layers(0, (0..).map(file).zip(velocities.iter().map(layer)).collect()).unwrap();
    preset
}

/// Returns the number of the file that sounds in each sixteenth note.
fn files_heard(take: &Take, count: usize) -> Vec<usize> {
    let sound = take.render(f64::from(GAP) * count as f64);
    let hits = (0..count)
        .map(|hit| sound.during(GAP * hit as f32..GAP * hit as f32 + 0.1))
        .filter(|hit| hit.peak() > 0.0);
    hits.map(|hit| (hit.spectrum().strongest_hz() / 500.0).round() as usize - 1).collect()
}

fn played(preset: &Preset, velocities: &[u8]) -> Vec<usize> {
    let hits = velocities.iter().enumerate();
    let take = hits.fold(Take::with(preset), |take, (hit, &velocity)| {
        take.hit_at(f64::from(GAP) * hit as f64, "kick", velocity)
    });
    files_heard(&take, velocities.len())
}

fn assert_take_turns(heard: &[usize], files: &[usize]) {
    assert!(heard.windows(2).all(|pair| pair[0] != pair[1]), "{heard:?}");
    for file in files {
        let count = heard.iter().filter(|&own| own == file).count();
        assert!(count.abs_diff(heard.len() / files.len()) <= 1, "{heard:?}");
    }
}

#[test]
fn velocity_picks_the_layer_and_the_nearest_fills_a_gap() {
    let preset = kit("", &[[10, 63], [64, 80], [110, 120]]);
    assert_eq!(played(&preset, &[1, 63, 64, 80, 90, 100, 127]), [0, 0, 1, 1, 1, 2, 2]);
}

#[test]
fn layers_that_overlap_take_turns_in_an_order_that_the_seed_picks() {
    for count in [2, 3, 5] {
        let orders =
            [1, 2, 1].map(|seed| played(&kit(&format!("seed = {seed}"), &vec![[1, 127]; count]), &[100; 30]));
        assert_take_turns(&orders[0], &Vec::from_iter(0..count));
        assert!(orders[0] != orders[1] && orders[0] == orders[2]);
    }
}

#[test]
fn each_velocity_layer_has_turns_of_its_own() {
    let layers = [[1, 63], [1, 63], [64, 127], [64, 127]];
    let steps = kit("sequencer.on = true\n[pattern.1.kick]\nsteps = 'XoXoXo'", &layers);
    for heard in [played(&kit("", &layers), &[127, 40].repeat(8)), files_heard(&Take::with(&steps), 16)] {
        let (soft, hard): (Vec<_>, Vec<_>) = heard.iter().partition(|&&file| file < 2);
        assert_take_turns(&soft, &[0, 1]);
        assert_take_turns(&hard, &[2, 3]);
    }
}

#[test]
fn the_sequencer_takes_the_same_turns_from_any_start_and_through_a_chain() {
    let text = "sequencer.on = true\nsequencer.song = true\nchain = [1, 1]\n[pattern.1.kick]\nsteps = 'x... x... x.x. x...'";
    for count in [2, 4] {
        let take = Take::with(&kit(text, &vec![[1, 127]; count]));
        let whole = files_heard(&take, 64);
        assert_take_turns(&whole, &Vec::from_iter(0..count));
        assert_eq!(files_heard(&Take { start_seconds: Some(2.5), ..take }, 44), whole[6..]);
    }
}

#[test]
fn a_layer_has_its_own_level_pitch_and_offset() {
    let mut preset = kit("", &[[1, 127]]);
    let plain = Take::with(&preset).hit("kick").render(0.2);
    preset.set_layer(
        Preset::layer_slot(0, 0),
        Layer { level: -6.0, tune: 12.0, offset: 0.04, ..Layer::defaults() },
    );
    let changed = Take::with(&preset).hit("kick").render(0.2);
    assert_near(db(changed.peak() / plain.peak()), -6.0, 0.3);
    assert_near(changed.spectrum().strongest_hz(), 1_000.0, 20.0);
    assert!(changed.during(0.025..0.03).peak() > 0.9 * changed.peak());
    assert!(changed.during(0.032..0.2).peak() < 0.01 * changed.peak());
}

#[test]
fn layers_are_written_as_tables_and_a_project_holds_every_file() {
    let preset = kit("", &[[1, 63], [1, 127]]);
    let tables =
        "[[kick.layer]]\nsample = \"0.wav\"\nvelocity = [1, 63]\n\n[[kick.layer]]\nsample = \"1.wav\"\n";
    assert!(preset.to_toml().ends_with(tables));
    assert!(kit("", &[[1, 127]]).to_toml().ends_with("\nsample = \"0.wav\"\n"));
    assert_eq!(state::decode(&state::encode(&preset)[..]).unwrap(), preset);
}

#[test]
fn a_wrong_layer_is_refused_with_its_line_and_cause() {
    for (text, error) in [
        ("[[kick.layer]]\nsample = 'a'", "line 2: `kick.layer` needs `model = \"sample\"`"),
        ("[[sampler_a.layer]]\nlevel = 3", "line 2: this `sampler_a.layer` has no `sample`"),
        (
            "[[sampler_a.layer]]\nsample = 'a'\nvelocity = [9, 3]",
            "line 4: `sampler_a.layer.velocity` must give the lower",
        ),
        (
            "[[sampler_a.layer]]\nsample = 'a'\nvelocity = [1, 128]",
            "line 4: sampler_a.layer.velocity: 128 is out of",
        ),
        (
            "[sampler_a]\nsample = 'a'\n[[sampler_a.layer]]\nsample = 'b'",
            "line 4: a part takes `sample` or layers",
        ),
    ] {
        let found = Preset::from_toml(format!("format = 3\n{text}").as_bytes()).unwrap_err().to_string();
        assert!(found.starts_with(error), "{found}");
    }
}

/// Gives a part a file for each stroke.
fn with_strokes(text: &str, part: &str, strokes: &[Stroke]) -> Preset {
    let mut preset =
        preset_of(&format!("{text}\n[{part}]\nmodel = 'sample'\nvariation = 0\nreverb_send = 0\ntone = 0"));
    let layers = strokes.iter().map(|stroke| stroke.with_layer(Layer::defaults()));
    preset.set_layers(find_part(part).unwrap(), (0..).map(file).zip(layers).collect()).unwrap();
    preset
}

fn hz_on_key(preset: &Preset, key: u8) -> f32 {
    Take::with(preset).note(0.0, key).render(0.08).spectrum().strongest_hz()
}

#[test]
fn a_key_plays_the_layers_of_its_stroke_or_transposes_the_nearest() {
    let toms = with_strokes("", "tom", &[Stroke::PLAIN, Stroke::pitched(-7), Stroke::pitched(8)]);
    for (key, hz) in [(45, 500.0), (41, 1_000.0), (50, 1_500.0), (43, 1_189.0), (47, 595.0)] {
        assert_near(hz_on_key(&toms, key), hz, 15.0);
    }
    let snare = with_strokes("", "snare", &[Stroke::with(Articulation::SideStick), Stroke::PLAIN]);
    for (key, hz) in [(37, 500.0), (38, 1_000.0), (40, 1_000.0)] {
        assert_near(hz_on_key(&snare, key), hz, 15.0);
    }
}

#[test]
fn a_layer_takes_the_place_of_one_percussion_instrument_on_its_key_and_its_steps() {
    let cowbell = Stroke { percussion: Percussion::on_key(56), ..Stroke::PLAIN };
    let preset = with_strokes("", "perc", &[cowbell, Stroke::PLAIN]);
    assert_near(hz_on_key(&preset, 56), 500.0, 15.0);
    assert_near(hz_on_key(&preset, 60), 1_000.0, 15.0);
    assert_near(hz_on_key(&preset, 75), hz_on_key(&Preset::default(), 75), 15.0);
    assert_eq!(state::decode(&state::encode(&preset)[..]).unwrap(), preset);

    let text = "sequencer.on = true\n[pattern.1.perc]\nsteps = 'xx'\nstep.1.instrument = 'cowbell'";
    let heard = files_heard(&Take::with(&with_strokes(text, "perc", &[cowbell, cowbell, Stroke::PLAIN])), 8);
    assert_eq!(heard, [0, 2, 1, 2, 0, 2, 1, 2]);
}

#[test]
fn a_layer_is_panned() {
    let mut preset = kit("", &[[1, 127]]);
    preset.set_layer(Preset::layer_slot(0, 0), Layer { pan: -1.0, ..Layer::defaults() });
    let sound = Take::with(&preset).hit("kick").render(0.1);
    assert!(sound.peak() > 0.1 && sound.right.iter().all(|sample| sample.abs() < 1e-6));
}

#[test]
fn a_soft_layer_is_not_darkened_again() {
    let level = |velocities: &[[u8; 2]]| {
        let mut preset = kit("", velocities);
        preset.samples.values_mut().for_each(|own| *own = file(19));
        db(Take::with(&preset).hit_at(0.0, "kick", 30).render(0.1).peak())
    };
    assert!(level(&[[1, 30], [31, 127]]) > level(&[[1, 127]]) + 10.0);
    assert_near(level(&[[1, 30], [31, 127]]), level(&[[1, 10], [11, 127]]), 0.01);
}

#[test]
fn the_first_seed_starts_a_round_robin_in_the_order_of_its_list() {
    assert_eq!(played(&kit("", &[[1, 127]; 4]), &[100; 4]), [0, 1, 2, 3]);
}
