//! What the CLAP plugin costs a host. `cargo xtask bench` runs this on the release bundle.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/built.rs"]
mod built;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/calls.rs"]
mod calls;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/clap_host/host/mod.rs"]
mod host;

use std::process::Command;
use std::time::Instant;

use built::{resident_megabytes, state_of};
use host::{Host, Player, RATE, Send, playing_at};

const DRUM_KEYS: [u16; 12] = [36, 45, 38, 39, 42, 46, 60, 49, 51, 88, 89, 90];
const HELD_KEYS: [u16; 4] = [91, 92, 93, 94];
/// Each figure is the best of this many runs, since whatever else the machine does only adds.
const RUNS: usize = 5;

/// The seconds that each block took. `events` gives what to send at a frame.
fn time_blocks(host: &mut Host, seconds: f64, events: &dyn Fn(usize) -> Vec<Send>) -> Vec<f64> {
    host.may_sleep = false;
    let mut player = Player::start(host);
    let time = |start: usize| {
        let at = |frame: usize| events(start + frame).into_iter().map(move |send| (frame, send));
        let due: Vec<_> = (0..host.block).step_by(32).flat_map(at).collect();
        let began = Instant::now();
        player.play(host.block, &due, &playing_at(start as f64 / RATE));
        began.elapsed().as_secs_f64()
    };
    let times = (0..(seconds * RATE) as usize).step_by(host.block).map(time).collect();
    player.stop(host);
    times
}

/// The share of its own length that each block took, in percent.
fn loads(block: usize, seconds: f64, events: &dyn Fn(usize) -> Vec<Send>) -> Vec<f64> {
    let run = |_| {
        let mut host = Host::new();
        host.block = block;
        time_blocks(&mut host, seconds, events)
    };
    let best =
        (0..RUNS).map(run).reduce(|best, times| best.iter().zip(times).map(|(a, b)| a.min(b)).collect());
    best.unwrap_or_default().into_iter().map(|seconds| 100.0 * seconds * RATE / block as f64).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn most(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// Every drum on every eighth note, under four held textures.
fn busy(frame: usize) -> Vec<Send> {
    let drums = DRUM_KEYS.iter().filter(|_| frame.is_multiple_of(12_000));
    drums.chain(HELD_KEYS.iter().filter(|_| frame == 0)).map(|&key| Send::Note(key)).collect()
}

fn report(what: &str, figure: f64, unit: &str) {
    println!("{what:58}{figure:9.3} {unit}");
}

/// Adds an instance with a state, or else Squall FX with an input, and plays it for 20 s. Returns the memory that this
/// took, in megabytes. The instance stays active.
fn add_playing(instances: &mut Vec<(Player, Host)>, state: Option<&[u8]>) -> f64 {
    let before = resident_megabytes();
    let mut host = if state.is_some() { Host::new() } else { Host::of_effect() };
    assert!(state.is_none_or(|state| host.load(state)));
    host.may_sleep = false;
    if state.is_none() {
        host.track =
            vec![Vec::from_iter((0..RATE as usize / 4).map(|frame| 0.2 * (0.1 * frame as f32).sin())); 2];
    }
    let mut player = Player::start(&mut host);
    for start in (0..20 * RATE as usize).step_by(host.block) {
        player.play(host.block, &[], &playing_at(start as f64 / RATE));
    }
    instances.push((player, host));
    resident_megabytes() - before
}

fn report_memory() {
    let (house, mut instances) = (state_of("groove/house"), Vec::new());
    let first = add_playing(&mut instances, Some(&house));
    let further = mean(&[(); 16].map(|()| add_playing(&mut instances, Some(&house))));
    let effect = mean(&[(); 4].map(|()| add_playing(&mut instances, None)));
    report("Memory of the first instance, playing groove/house", first, "MB");
    report("Memory of each further one", further, "MB");
    report("Memory of each Squall FX, with an input", effect, "MB");
    instances.into_iter().for_each(|(player, mut host)| player.stop(&mut host));
}

/// Returns the milliseconds that it takes to create and activate an instance.
fn time_start() -> f64 {
    let began = Instant::now();
    let mut host = Host::new();
    let player = Player::start(&mut host);
    let milliseconds = 1e3 * began.elapsed().as_secs_f64();
    player.stop(&mut host);
    milliseconds
}

fn main() {
    // Only the first instance of a process pays for what all of them share, so the memory has a process of its own.
    if std::env::args().any(|argument| argument == "memory") {
        return report_memory();
    }
    assert!(Command::new(std::env::current_exe().unwrap()).arg("memory").status().unwrap().success());
    report("Creating and activating the first instance", time_start(), "ms");
    report("Creating and activating a later one", mean(&[(); 7].map(|()| time_start())), "ms");
    report("A silent instance, 512-frame blocks", mean(&loads(512, 20.0, &|_| Vec::new())), "% of a core");

    let mut all = loads(64, 20.0, &busy);
    all.sort_by(f64::total_cmp);
    report("16 parts busy, 64-frame blocks: mean", mean(&all), "% of a block");
    report("16 parts busy, 64-frame blocks: 99.9th percentile", all[all.len() * 999 / 1_000], "% of a block");
    for (name, key) in [("cymbal", 49), ("swarm", 94)] {
        let blocks =
            loads(64, 1.0, &|frame| (frame == 6_400).then_some(Send::Note(key)).into_iter().collect());
        report(&format!("The 64-frame block that starts a {name}"), blocks[100], "% of a block");
    }
    let ratios = DRUM_KEYS.map(|key| {
        let blocks = loads(512, 20.0, &|frame| (frame == 0).then_some(Send::Note(key)).into_iter().collect());
        most(&blocks[4..]) / most(&blocks[..4])
    });
    report("The dearest block of any drum's tail, over its attack's", most(&ratios), "times");

    let parts = ["Kick", "Snare", "Closed Hat", "Crash", "Bass"];
    let controls =
        [("Level", ["-12", "-9"]), ("Pan", ["-0.3", "0.3"]), ("Tune", ["0", "1"]), ("Decay", ["0.5", "0.6"])];
    let mut host = Host::new();
    let settings = [0, 1].map(|side| {
        let pairs = parts
            .iter()
            .flat_map(|part| controls.map(|(name, texts)| (format!("{part} {name}"), texts[side])));
        pairs.map(|(name, text)| host.setting(&name, text)).collect::<Vec<_>>()
    });
    let [still, moving] = [false, true].map(|is_moving| {
        let events = |frame: usize| {
            [if is_moving || frame == 0 { settings[frame / 32 % 2].clone() } else { Vec::new() }, busy(frame)]
                .concat()
        };
        mean(&loads(512, 10.0, &events))
    });
    report("16 parts busy, 20 controls moved every 32 frames", moving / still, "times the cost");
}
