//! `cargo xtask demos`: remakes the sounds that the README links to.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::bundle;

const FOLDER: &str = "docs/demos";
const MAX_BYTES: u64 = 2_000_000;

struct Demo {
    name: &'static str,
    /// Command lines of `squall` that make files for the clips.
    preparations: &'static [&'static str],
    /// The gain that brings the demo to about the loudness of the others.
    gain_db: u8,
    /// The options of `squall render` for each clip, in the order that they play.
    clips: &'static [&'static str],
}

/// Bars 7 and 8 of a groove's chain are its variation and its fill.
const DEMOS: [Demo; 6] = [
    Demo {
        name: "electronic",
        preparations: &[],
        gain_db: 0,
        clips: &[
            "groove/techno --set sequencer.song=on --start-bar 6 --bars 3 --loop",
            "groove/trap --bars 4 --loop",
            "groove/drum-and-bass --set sequencer.song=on --start-bar 5 --bars 4 --loop",
            "groove/dub-techno --bars 2 --seconds 6",
        ],
    },
    Demo {
        name: "acoustic",
        preparations: &[],
        gain_db: 1,
        clips: &[
            "groove/rock --set sequencer.song=on --start-bar 7 --bars 2 --loop",
            "groove/funk --bars 2 --loop",
            "groove/jazz --bars 4 --loop",
            "groove/son --bars 2 --loop",
            "groove/samba --set sequencer.song=on --start-bar 7 --bars 2 --seconds 5.5",
        ],
    },
    Demo {
        name: "fitting",
        preparations: &[
            "render snare/coil --set snare.reverb_send=0 -o snare.wav",
            "fit snare.wav --part snare -o snare.toml",
            "render cymbal/acoustic-china -o china.wav",
            "fit china.wav --part crash -o china.toml",
        ],
        gain_db: 0,
        clips: &[
            "--sample sampler_a=snare.wav --hit sampler_a --set sampler_a.level=4 --set sampler_a.variation=0 --seconds 1.2",
            "snare.toml --set snare.level=-5.5 --seconds 1.2",
            "snare.toml --set snare.level=-5.5 --hit snare:50 --seconds 0.8",
            "snare.toml --set snare.level=-5.5 --set snare.tune=7 --seconds 0.8",
            "snare.toml --set snare.level=-5.5 --set snare.fit_decay=0.3 --seconds 0.8",
            "snare.toml --set snare.level=-9 --set snare.fit_decay=4 --set snare.fit_drop=12 --seconds 2",
            "--sample sampler_a=china.wav --hit sampler_a --set sampler_a.level=4 --set sampler_a.variation=0 --seconds 2",
            "china.toml --set crash.level=-4.5 --seconds 2",
            "china.toml --set crash.level=-4.5 --set crash.tune=-12 --set crash.fit_attack=0.6 --set crash.fit_decay=2 --seconds 4",
        ],
    },
    Demo {
        name: "microsound",
        preparations: &[],
        gain_db: 6,
        clips: &[
            "cloud/bell-swarm --hold 3 --seconds 4.5",
            "cloud/convergence --hold 3 --seconds 4",
            "pulsar/rhythm-to-pitch --hold 4 --seconds 4.3",
            "waveset/bubbles --hold 3 --seconds 3.5",
            "riser/grain-storm --set macro_1=1 --hold 4 --seconds 5",
        ],
    },
    Demo { name: "deep-note", preparations: &[], gain_db: 6, clips: &["deep_note/cinema --seconds 18"] },
    Demo {
        name: "squall-fx",
        preparations: &["render groove/bossa-nova --bars 2 --loop -o track.wav"],
        gain_db: 2,
        clips: &[
            "--input track.wav --set cloud.drone=off --seconds 3.636",
            "effect/scatter --input track.wav --bpm 132 --set master.level=-3 --seconds 3.636",
            "effect/reverse --input track.wav --bpm 132 --set input.level=-12 --seconds 3.636",
            "effect/shimmer --input track.wav --set input.level=-3 --freeze-at 3.6 --seconds 9",
        ],
    },
];

pub fn run(shell: &Shell) -> Result<()> {
    cmd!(shell, "ffmpeg -version").quiet().read().context("this needs ffmpeg, with its MP3 encoder")?;
    let squall = bundle::release(shell)?.command;
    let folder = shell.create_dir(FOLDER)?;
    let mut bytes = 0;
    for demo in &DEMOS {
        let file = folder.join(demo.name).with_extension("mp3");
        write(shell, &squall, demo, &file)?;
        bytes += file.metadata()?.len();
    }
    ensure!(bytes < MAX_BYTES, "the demos come to {bytes} bytes, and must stay under {MAX_BYTES}");
    println!("Wrote {} kB to {FOLDER}", bytes / 1000);
    Ok(())
}

fn write(shell: &Shell, squall: &Path, demo: &Demo, file: &Path) -> Result<()> {
    let scratch = shell.create_temp_dir()?;
    let _inside = shell.push_dir(scratch.path());
    for line in demo.preparations {
        cmd!(shell, "{squall}").args(line.split(' ')).run()?;
    }
    let mut inputs = Vec::new();
    let mut fades = String::new();
    let mut labels = String::new();
    for (index, options) in demo.clips.iter().enumerate() {
        let clip = format!("clip-{index}.wav");
        cmd!(shell, "{squall} render -o {clip}").args(options.split(' ')).run()?;
        inputs.extend(["-i".to_owned(), clip]);
        // A clip may start or stop in the middle of a sound. Reversing it finds its end, and the last one fades slowly.
        let fade_seconds = if index + 1 == demo.clips.len() { 1.0 } else { 0.05 };
        fades += &format!("[{index}]areverse,afade=d={fade_seconds},areverse,afade=d=0.0005[clip{index}];");
        labels += &format!("[clip{index}]");
    }
    let filter = format!("{fades}{labels}concat=n={}:v=0:a=1,volume={}dB", demo.clips.len(), demo.gain_db);
    Ok(cmd!(shell, "ffmpeg -v error -y {inputs...} -filter_complex {filter} -b:a 112k -bitexact {file}")
        .run()?)
}
