//! Eight hours of `groove/polymeter` on the CLAP plugin. `cargo xtask soak` runs this test on the release bundle.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/built.rs"]
mod built;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/calls.rs"]
mod calls;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/clap_host/host/mod.rs"]
mod host;

use host::{Host, Player, playing_at};

const HOURS: usize = 8;
/// Neither a beat nor a step is a whole number of frames or blocks.
const RATE: f64 = 44_100.0;
const TEMPO: f64 = 120.1;
const BLOCK_FRAMES: usize = 441;
const KICK_KEY: u16 = 36;

fn main() {
    let mut host = Host::new();
    assert!(host.load(&built::state_of("groove/polymeter")));
    host.rate = RATE;
    host.block = BLOCK_FRAMES;
    let mut settings = vec![(0, host.setting("Sequencer MIDI Out", "on"))];
    let mut player = Player::start(&mut host);
    let blocks = 3_600 * RATE as usize / BLOCK_FRAMES;
    let mut kicks = 0_u32;
    let mut first_hour = None;
    for hour in 0..HOURS {
        let mut power = 0.0;
        let mut worst_frames = 0.0_f64;
        for start in (hour * blocks..(hour + 1) * blocks).map(|block| (block * BLOCK_FRAMES) as f64) {
            let beats = start / RATE * TEMPO / 60.0;
            let mut transport = playing_at(beats / 2.0);
            transport.tempo = TEMPO;
            transport.song_pos_seconds = clack_host::utils::SecondsTime::from_float(start / RATE);
            let block = player.play(BLOCK_FRAMES, &std::mem::take(&mut settings), &transport);
            power += block.samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
            for (frame, _) in block.notes.iter().filter(|(_, key)| *key == KICK_KEY) {
                let due = f64::from(kicks) * 60.0 / TEMPO * RATE;
                worst_frames = worst_frames.max((start + f64::from(*frame) - due).abs());
                kicks += 1;
            }
        }
        let level = 10.0 * (power / (2.0 * 3_600.0 * RATE)).log10();
        let megabytes = built::resident_megabytes();
        println!(
            "Hour {}: {kicks} kicks, within {worst_frames:.3} frames; {level:.2} dB; {megabytes:.1} MB",
            hour + 1
        );
        let (first_level, first_megabytes) = *first_hour.get_or_insert((level, megabytes));
        assert!(worst_frames <= 1.0 && (f64::from(kicks) - 60.0 * TEMPO * (hour + 1) as f64).abs() <= 1.0);
        assert!((level - first_level).abs() < 0.1 && megabytes < first_megabytes + 0.5);
    }
    player.stop(&mut host);
}
