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

use std::time::Instant;

use built::resident_megabytes;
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

fn main() {
    let (before, mut hosts, mut times) = (resident_megabytes(), Vec::new(), Vec::new());
    for _ in 0..8 {
        let (began, mut host) = (Instant::now(), Host::new());
        let player = Player::start(&mut host);
        times.push(1e3 * began.elapsed().as_secs_f64());
        player.stop(&mut host);
        time_blocks(&mut host, 8.0, &busy);
        hosts.push(host);
        if hosts.len() == 1 {
            report(
                "Memory of the first instance, after playing every part",
                resident_megabytes() - before,
                "MB",
            );
        }
    }
    report("Creating and activating the first instance", times[0], "ms");
    report("Creating and activating a later one", mean(&times[1..]), "ms");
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
    let settings = [0, 1].map(|side| {
        let pairs = parts
            .iter()
            .flat_map(|part| controls.map(|(name, texts)| (format!("{part} {name}"), texts[side])));
        pairs.map(|(name, text)| hosts[0].setting(&name, text)).collect::<Vec<_>>()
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
