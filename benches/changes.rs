//! The longest block that a load, a freeze or an edit causes in the CLAP plugin. `cargo xtask bench` runs this
//! benchmark on the release bundle.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/built.rs"]
mod built;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/calls.rs"]
mod calls;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/clap_host/host/mod.rs"]
mod host;

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use built::{channels_of, squall, state_of};
use host::{Host, Player, RATE, Send, playing_at};

const BLOCK_FRAMES: usize = 64;
const BLOCKS_A_SECOND: usize = RATE as usize / BLOCK_FRAMES;
const MAX_PERCENT: f64 = 25.0;
/// Each block counts with its best time of this many runs, since whatever else the machine does only adds.
const RUNS: usize = 5;
const ALL_SOUND_OFF: Send = Send::Midi([0xb0, 120, 0]);

/// What the host does, and then how many blocks it plays.
struct Change {
    name: String,
    state: Option<Vec<u8>>,
    events: Vec<Send>,
    blocks: usize,
}

impl Change {
    fn load(name: &str, state: &[u8], blocks: usize) -> Self {
        Self { state: Some(state.to_vec()), ..Self::send(name, [], blocks) }
    }

    fn send(name: &str, events: impl IntoIterator<Item = Send>, blocks: usize) -> Self {
        Self { name: name.to_owned(), state: None, events: events.into_iter().collect(), blocks }
    }
}

/// The share of its own length that each block took, in percent, with the name of the change before it.
fn play(host: Host, changes: &[Change]) -> Vec<(f64, &str)> {
    let mut host = Host { block: BLOCK_FRAMES, may_sleep: false, ..host };
    let mut player = Player::start(&mut host);
    let mut loads = Vec::new();
    for change in changes {
        assert!(change.state.as_ref().is_none_or(|state| host.load(state)));
        let mut events: Vec<_> = change.events.iter().map(|&event| (0, event)).collect();
        for _ in 0..change.blocks {
            let transport = playing_at(loads.len() as f64 / BLOCKS_A_SECOND as f64);
            let began = Instant::now();
            player.play(BLOCK_FRAMES, &events, &transport);
            loads
                .push((100.0 * began.elapsed().as_secs_f64() * BLOCKS_A_SECOND as f64, change.name.as_str()));
            events.clear();
        }
    }
    player.stop(&mut host);
    loads
}

/// Prints the longest block, and returns whether it is within the limit. Changes without a name are only preparation.
fn report(what: &str, host: impl Fn() -> Host, changes: &[Change]) -> bool {
    let best = (0..RUNS).map(|_| play(host(), changes)).reduce(|best, loads| {
        best.iter().zip(loads).map(|(&(best, name), (load, _))| (load.min(best), name)).collect()
    });
    let named = best.unwrap_or_default().into_iter().filter(|(_, name)| !name.is_empty());
    let (load, name) = named.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    println!("{what:58}{load:9.3} % of a block, at {name}");
    load <= MAX_PERCENT
}

fn state_of_text(folder: &Path, text: &str) -> Vec<u8> {
    let path = folder.join("preset.toml");
    std::fs::write(&path, format!("format = 2\n{text}")).unwrap();
    state_of(&path.display().to_string())
}

fn chord(notes: u16) -> impl Iterator<Item = Send> {
    (0..notes).map(|note| Send::Note(52 + note))
}

fn presets(folder: &Path) -> bool {
    let mut command = Command::new(env!("CARGO_BIN_EXE_squall"));
    let list =
        String::from_utf8(command.arg("presets").env("SQUALL_PRESETS", folder).output().unwrap().stdout)
            .unwrap();
    let changes = list.lines().filter_map(|line| line.split(' ').next()).flat_map(|name| {
        let notes = [ALL_SOUND_OFF, Send::Note(36), Send::Note(49), Send::Note(60)];
        [Change::send("", notes, 40), Change::load(name, &state_of(name), 40)]
    });
    report("Loading each factory preset under notes", Host::new, &Vec::from_iter(changes))
}

fn freezes() -> bool {
    let track = channels_of(&squall("render groove/garage --seconds 24 --bits 32", "track.wav"));
    let host = || Host { track: track.clone(), ..Host::of_effect() };
    let [on, off] = ["on", "off"].map(|text| host().setting("Cloud Freeze", text));
    let [frozen, resampled] = [RATE, 44_100.0].map(|rate| {
        let mut host = Host { rate, ..host() };
        host.play(9 * RATE as usize, &[(8 * RATE as usize, on)]);
        host.save()
    });
    let changes = [
        Change::send("", [], 11 * BLOCKS_A_SECOND),
        Change::send("the first freeze", [on], 100),
        Change::load("a frozen state", &frozen, 100),
        Change::load("the same state again", &frozen, 100),
        Change::load("a state from another rate", &resampled, 100),
        Change::send("a thaw", [off], 100),
        Change { events: vec![off], ..Change::load("a frozen state that is thawed at once", &frozen, 100) },
        Change::send("another freeze", [on], 100),
        Change::load("a state that is not frozen", &state_of("effect/cloud"), 100),
    ];
    report("Freezing, and loading frozen states", host, &changes)
}

fn edits() -> bool {
    let mut host = Host::new();
    let init = state_of("init");
    let notes = [36, 45, 38, 39, 42, 46, 60, 49, 51, 88, 89, 90, 91, 92, 93, 94].map(Send::Note);
    let changes = host.all_params().into_iter().flat_map(|param| {
        let scene = Change { events: vec![ALL_SOUND_OFF], ..Change::load("", &init, 30) };
        let ends =
            [param.max_value, 0.0].map(|value| Change::send(&param.name, [Send::Param(param.id, value)], 16));
        [scene, Change::send("", notes, 16)].into_iter().chain(ends)
    });
    report("Moving each control to both ends, under all 16 parts", Host::new, &Vec::from_iter(changes))
}

fn samples(folder: &Path) -> bool {
    for (name, preset) in [("a.wav", "groove/garage"), ("b.wav", "groove/rock")] {
        std::fs::write(folder.join(name), squall(&format!("render {preset} --seconds 300 --bits 16"), name))
            .unwrap();
    }
    let swaps = [
        ("cloud", "source = 'sample'\nsample"),
        ("pulsar", "convolution = 1\nimpulse"),
        ("waveset", "sample"),
    ];
    let swaps = swaps.into_iter().flat_map(|(part, settings)| {
        let [first, second] = ["a.wav", "b.wav"]
            .map(|file| state_of_text(folder, &format!("keys = '{part}'\n[{part}]\n{settings} = '{file}'")));
        let scene = [
            Change::send("", [ALL_SOUND_OFF], 100),
            Change::load("", &first, 1),
            Change::send("", chord(8), 200),
        ];
        scene.into_iter().chain([Change::load(part, &second, 200)])
    });
    let are_swaps_short = report("Loading a long sample under 8 notes", Host::new, &Vec::from_iter(swaps));

    let searches = ["shortest = 0.05", "softest = 0"].into_iter().flat_map(|choice| {
        let orders =
            ["group = 1", "group = 16", "group = 256", "group = 256\nshuffle = 10000", "shuffle = 10000"];
        orders.map(|order| format!("{choice}\n{order}"))
    });
    let searches = searches.flat_map(|settings| {
        let state = state_of_text(
            folder,
            &format!("keys = 'waveset'\n[waveset]\nsample = 'a.wav'\nlooping = true\n{settings}"),
        );
        let notes = [1, 16].into_iter().flat_map(|notes| {
            let name = format!("{}, {notes} notes", settings.replace('\n', ", "));
            [Change::send("", [ALL_SOUND_OFF], 40), Change::send(&name, chord(notes), 400)]
        });
        Vec::from_iter([Change::load("", &state, 1)].into_iter().chain(notes))
    });
    report("Wavesets that are searched for in a long sample", Host::new, &Vec::from_iter(searches))
        & are_swaps_short
}

/// A word after `--` picks the cases whose names have it.
fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let cases: [(&str, &dyn Fn() -> bool); 4] = [
        ("presets", &|| presets(folder.path())),
        ("freezes", &freezes),
        ("edits", &edits),
        ("samples", &|| samples(folder.path())),
    ];
    let picked = cases.iter().filter(|(name, _)| word.as_ref().is_none_or(|word| name.contains(word)));
    if picked.filter(|(_, case)| !case()).count() == 0 {
        return ExitCode::SUCCESS;
    }
    eprintln!("A block took more than {MAX_PERCENT}% of its length.");
    ExitCode::FAILURE
}
