//! The `squall` command, as a user runs it.

mod effect;
mod fit;
#[cfg(unix)]
mod install;
mod kit_files;
mod kit_folders;
mod kit_hydrogen;
mod kit_sfz;
#[cfg(target_os = "linux")]
mod limits;
mod loops;
mod midi;
mod modulation;
mod other_machines;
mod overwriting;
mod pack;
mod parts;

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A scratch folder to run in, which is also where the user's presets are.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_squall"));
        command.args(line.split(' ')).current_dir(&self.0).env("SQUALL_PRESETS", self.0.path().join("mine"));
        command.output().unwrap()
    }

    fn print(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The one line that a command which succeeds has to say.
    fn warning(&self, line: &str) -> String {
        let output = self.run(line);
        let warning = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && warning.lines().count() == 1, "{line}: {warning}");
        warning
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = self.0.path().join(folder).read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn wav(&self, name: &str) -> (hound::WavSpec, Vec<f32>) {
        let mut reader = hound::WavReader::open(self.0.path().join(name)).unwrap();
        let spec = reader.spec();
        let samples = match spec.bits_per_sample {
            32 => reader.samples::<f32>().map(Result::unwrap).collect(),
            bits => reader
                .samples::<i32>()
                .map(|sample| sample.unwrap() as f32 / (1 << (bits - 1)) as f32)
                .collect(),
        };
        (spec, samples)
    }

    fn render(&self, options: &str) -> Vec<f32> {
        self.print(&format!("render {options} --bits 32 -o out.wav"));
        self.wav("out.wav").1
    }
}

/// A kick, then a snare half a second later, in a track two seconds long.
const TWO_HITS: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0c\0\x99\x24\x7f\x60\x26\x7f\x82\x20\xff\x2f\0";

fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn a_render_ends_when_its_tail_does_unless_given_a_length() {
    let folder = Folder::new();
    let natural = folder.render("--hit snare");
    assert!(natural[natural.len() - 100..].iter().all(|sample| sample.abs() < 1e-4));
    assert_eq!(folder.render("--hit snare --seconds 0.25"), natural[..24_000]);
    let padded = folder.render("--hit snare --seconds 3");
    assert_eq!((padded.len(), &padded[..natural.len()]), (288_000, &natural[..]));
    assert!(padded[natural.len()..].iter().all(|sample| *sample == 0.0));
}

#[test]
fn depth_and_rate_are_as_asked() {
    let folder = Folder::new();
    let exact = folder.render("--hit clap --rate 44100");
    for (option, bits, error) in [("", 24, 1e-7), (" --bits 16", 16, 5e-5)] {
        folder.print(&format!("render --hit clap --rate 44100 -o out.wav{option}"));
        let (spec, samples) = folder.wav("out.wav");
        assert_eq!((spec.channels, spec.sample_rate, spec.bits_per_sample), (2, 44_100, bits));
        assert!(largest_difference(&samples, &exact) < error);
    }
}

#[test]
fn the_block_size_changes_nothing_and_the_seed_does() {
    let folder = Folder::new().with("song.mid", TWO_HITS);
    let usual = folder.render("--midi song.mid");
    for block in [1, 17, 4_096] {
        assert!(folder.render(&format!("--midi song.mid --block {block}")) == usual);
    }
    assert!(folder.render("--midi song.mid --seed 2") != usual);
    assert!(folder.render("--midi song.mid --seed 2") == folder.render("--midi song.mid --set seed=2"));
}

#[test]
fn a_hit_and_its_note_are_one_sound() {
    let folder = Folder::new();
    assert!(folder.render("--hit snare:80") == folder.render("--note 38:80 --hold 0.01"));
    assert!(folder.render("--hit snare:80") != folder.render("--note D2"));
}

#[test]
fn a_note_is_held_as_asked_or_for_its_natural_length() {
    let folder = Folder::new();
    let seconds = |options: &str| (folder.render(options).len() as f32 / 9_600.0).round() / 10.0;
    assert_eq!(
        [seconds("--hit bass"), seconds("--hit bass --hold 3"), seconds("--note 90 --hold 0.5")],
        [1.3, 3.1, 0.6]
    );
}

#[test]
fn stems_are_written_for_the_parts_that_sound() {
    let folder = Folder::new().with("song.mid", TWO_HITS);
    let mix = folder.render("--midi song.mid --stems stems --set snare.reverb_send=0 --set snare.output=3");
    assert_eq!(folder.names_in("stems"), ["kick.wav", "snare.wav"]);
    let [kick, snare] = ["stems/kick.wav", "stems/snare.wav"].map(|name| folder.wav(name).1);
    assert_eq!((mix.len(), snare.iter().position(|sample| *sample != 0.0)), (192_000, Some(48_000)));
    let sum: Vec<f32> = kick.iter().zip(&snare).map(|(kick, snare)| kick + snare).collect();
    assert!(largest_difference(&sum, &mix) < 1e-6);
}

#[test]
fn stems_of_an_earlier_render_are_named_and_kept() {
    let folder = Folder::new().with("stems/notes.txt", "mine");
    folder.print("render --hit kick --hit snare --hit clap --stems stems -o out.wav");
    let snare = folder.read("stems/snare.wav");
    let warning = folder.warning("render --hit kick --stems stems -o out.wav");
    assert!(warning.ends_with("were left as they are: snare.wav, clap.wav\n"), "{warning}");
    assert!(folder.read("stems/snare.wav") == snare && folder.names_in("stems").len() == 4);
}

#[test]
fn a_preset_is_found_by_factory_name_user_name_or_path() {
    let text = include_str!("../../presets/study/laser-kick.toml");
    let folder = Folder::new().with("mine/kicks/zap.toml", text).with("é,鼓🥁.toml", text);
    let factory = folder.render("study/laser-kick --hit kick");
    assert!(
        folder.render("kicks/zap --hit kick") == factory
            && folder.render("é,鼓🥁.toml --hit kick") == factory
    );
    let list = folder.print("presets");
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!((names[0], names[names.len() - 1]), ("init", "kicks/zap"));
    assert!(names.contains(&"study/laser-kick"));
}

#[test]
fn convert_goes_to_a_vstpreset_and_back() {
    let folder = Folder::new();
    for line in ["study/zap-ride -o a.toml", "a.toml -o b.vstpreset", "b.vstpreset -o c.toml"] {
        folder.print(&format!("convert {line}"));
    }
    assert!(folder.read("b.vstpreset").starts_with(b"VST3"));
    assert_eq!(folder.read("a.toml"), folder.read("c.toml"));
    assert!(folder.render("b.vstpreset --hit perc") == folder.render("study/zap-ride --hit perc"));
}

const TONE: &[u8] = include_bytes!("../fixtures/tone.flac");

#[test]
fn a_saved_preset_keeps_its_samples_beside_it() {
    let folder = Folder::new()
        .with("away/é,鼓🥁.wav", TONE)
        .with("a.toml", "format = 1\nsampler_a.sample = 'away/é,鼓🥁.wav'");
    let expected = folder.render("--hit sampler_a --sample sampler_a=away/é,鼓🥁.wav");
    assert!(
        expected != folder.render("--hit sampler_a") && expected == folder.render("a.toml --hit sampler_a")
    );
    folder.print("convert a.toml -o b.vstpreset");
    fs::remove_dir_all(folder.0.path().join("away")).unwrap();

    // The name that the copy would take is in use, and that file must survive.
    let folder = folder.with("kit/c.samples/é,鼓🥁.wav", "precious");
    folder.print("convert b.vstpreset -o kit/c.toml");
    folder.print("convert b.vstpreset -o kit/c.toml");
    assert_eq!(folder.names_in("kit/c.samples"), ["2 é,鼓🥁.wav", "é,鼓🥁.wav"]);
    assert_eq!(folder.read("kit/c.samples/é,鼓🥁.wav"), b"precious");
    fs::rename(folder.0.path().join("kit"), folder.0.path().join("moved")).unwrap();
    assert!(folder.render("moved/c.toml --hit sampler_a") == expected);
}

#[test]
fn a_path_may_hold_spaces_commas_accents_cjk_and_emoji() {
    let folder = Folder::new()
        .with("my kit, é/鼓 🥁.flac", TONE)
        .with("tone.flac", TONE)
        .with("a.toml", "format = 1\nsampler_a.sample = 'my kit, é/鼓 🥁.flac'");
    assert!(folder.render("a.toml") == folder.render("--hit sampler_a --sample sampler_a=tone.flac"));
}

#[test]
fn a_missing_sample_is_named_the_rest_plays_and_the_reference_survives() {
    let folder = Folder::new().with("a.toml", "format = 3\n\n[sampler_a]\nsample = \"gone.wav\"\n");
    for line in [
        "render a.toml --hit sampler_a --hit kick --bits 32 -o lost.wav",
        "convert a.toml -o b.vstpreset",
        "convert b.vstpreset -o c.toml",
    ] {
        let output = folder.run(line);
        assert!(
            output.status.success()
                && String::from_utf8(output.stderr).unwrap().contains("gone.wav: cannot be read")
        );
    }
    assert!(folder.wav("lost.wav").1 == folder.render("--hit kick"));
    assert_eq!(folder.read("c.toml"), folder.read("a.toml"));
}

#[test]
fn params_lists_defaults_that_set_accepts() {
    let folder = Folder::new();
    let params: Vec<serde_json::Value> = serde_json::from_str(&folder.print("params --json")).unwrap();
    assert_eq!(folder.print("params").lines().count(), params.len());
    let decay = serde_json::json!({
        "id": "kick.decay", "name": "Kick Decay", "unit": "s", "min": 0.01, "max": 20.0, "default": 0.45, "choices": null
    });
    assert!(params.contains(&decay));
    let sets: String = params
        .iter()
        .map(|param| format!(" --set {}={}", param["id"], param["default"]).replace('"', ""))
        .collect();
    assert!(folder.render(&format!("--hit snare{sets}")) == folder.render("--hit snare"));
}

#[test]
fn a_failure_is_one_clear_line_and_leaves_every_file_as_it_was() {
    let folder = Folder::new()
        .with("out.wav", "precious")
        .with("bad.toml", "format = 1\n\n[snare]\nsnapp = 1\n")
        .with("cut.mid", &TWO_HITS[..25])
        .with("song.mid", TWO_HITS);
    let names = folder.names_in("");
    let failures = [
        (
            "--hit kick --set kick.decai=1",
            1,
            "--set kick.decai=1: there is no control `kick.decai`; did you mean `kick.decay`?",
        ),
        (
            "--hit kick --set kick.decay=99",
            1,
            "--set kick.decay=99: 99 is out of range; the range is 0.01 to 20 s",
        ),
        ("--hit snair", 1, "--hit: there is no part `snair`; did you mean `snare`?"),
        (
            "sweep-kik --hit kick",
            1,
            "sweep-kik: there is no such preset or file; did you mean `study/sweep-kick`?",
        ),
        (
            "bad.toml --hit kick",
            1,
            "bad.toml: line 4: there is no control `snare.snapp`; did you mean `snare.snap`?",
        ),
        ("--midi cut.mid", 1, "cut.mid: the file is damaged, and what is left has no notes"),
        ("--midi none.mid", 1, "none.mid: cannot be read"),
        ("--hit kick --seconds 1e9", 1, "out.wav: the render is longer than"),
        ("--hit kick --stems song.mid", 1, "song.mid: the folder cannot be made"),
        ("--hit kick --sample clod=song.mid", 1, "did you mean `cloud`?"),
        (
            "--hit kick --sample cloud=song.mid",
            1,
            "song.mid: this is not a WAV, AIFF, CAF, FLAC, Ogg Vorbis, MP3 or M4A file",
        ),
        ("--hit kick:200", 2, "the velocity must be a whole number from 1 to 127"),
        ("--hit kick --bits 12", 2, "expected 16, 24 or 32"),
        ("--hit kick --secnds 1", 2, "a similar argument exists: '--seconds'"),
    ];
    for (options, code, message) in failures {
        let output = folder.run(&format!("render {options} -o out.wav"));
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(error.contains(message) && error.lines().count() == 1, "{error}");
        assert_eq!(output.status.code(), Some(code), "{options}");
        assert_eq!((folder.read("out.wav"), folder.names_in("")), (b"precious".to_vec(), names.clone()));
    }
    assert_eq!(folder.run("render --midi song.mid -o song.mid").status.code(), Some(1));
    assert_eq!(folder.read("song.mid"), TWO_HITS);
}

/// A humanised groove, with a first step that comes early in every bar.
const GROOVE: &str = "format = 1\nsequencer = { humanise = 1, swing = 0.3 }\n\
    kick = { model = 'sweep', variation = 0, decay = 0.05 }\n\
    [pattern.1.kick]\nsteps = 'x.xx'\nstep.1.nudge = -0.4\nstep.4.ratchets = 2";

#[test]
fn an_export_holds_exactly_the_hits_that_were_played() {
    let folder = Folder::new().with("groove.toml", GROOVE);
    let played = folder.render("groove.toml --bars 2 --bpm 120.1 --midi-out hits.mid");
    let file = folder.read("hits.mid");
    let is_note_on = |event: &&midly::TrackEvent| {
        matches!(event.kind, midly::TrackEventKind::Midi { message: midly::MidiMessage::NoteOn { .. }, .. })
    };
    assert_eq!(midly::Smf::parse(&file).unwrap().tracks[0].iter().filter(is_note_on).count(), 32);
    let replayed = folder.render("groove.toml --midi hits.mid");
    assert!(played.len().abs_diff(replayed.len()) < 4_800);
    assert!(played.iter().zip(&replayed).all(|(a, b)| a == b));
}

#[test]
fn bars_and_tempo_pick_a_stretch_of_the_song() {
    let folder = Folder::new().with("groove.toml", GROOVE.replace("-0.4", "0.4"));
    let whole = folder.render("groove.toml --bpm 60");
    let third = folder.render("groove.toml --bpm 60 --start-bar 3 --bars 1");
    assert_eq!((whole.len(), third.len()), (16 * 96_000, 4 * 96_000));
    assert_eq!(whole[8 * 96_000..12 * 96_000], third);
    assert_ne!(whole[..4 * 96_000], third);
}

#[test]
fn a_groove_keeps_quiet_under_a_hit_unless_bars_are_asked_for() {
    let folder = Folder::new();
    let frames = |options: &str| folder.render(&format!("groove/psytrance {options}")).len() / 2;
    assert!(frames("--hit kick") < 24_000);
    assert!(
        (76_800..100_000)
            .contains(&frames("--hit kick --bars 1 --set crash.decay=0.1 --set master.reverb_decay=0.1"))
    );
}

#[test]
fn a_preset_of_one_part_is_struck_when_nothing_else_is_asked_for() {
    let folder = Folder::new();
    assert!(folder.render("kick/boom") == folder.render("kick/boom --hit kick"));
    assert!(folder.render("deep_note/lead --rate 8000").len() < 2 * 8_000 * 10);
}

#[test]
fn every_depth_has_the_plain_header_that_all_readers_know() {
    let folder = Folder::new();
    for (bits, tag, format_bytes) in [(16, 1, 16), (24, 1, 16), (32, 3, 18)] {
        folder.print(&format!("render --hit clap --bits {bits} -o out.wav"));
        let file = folder.read("out.wav");
        assert_eq!(file[12..22], [b'f', b'm', b't', b' ', format_bytes, 0, 0, 0, tag, 0]);
        assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
    }
}
