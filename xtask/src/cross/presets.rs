//! Comparing every factory preset as two builds of the command line play it.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::presets;

/// No sample may differ by more than this level, which is -100 dBFS.
const MAX_DIFFERENCE: f32 = 1e-5;
/// Crush rounds to coarse steps, so the least difference can put a sample on the next step. This many samples may do
/// so.
const MAX_ROUNDED_SAMPLES: usize = 100;
/// `init` has no pattern, so it is played by the keys of its sixteen parts.
const KEYS: [u8; 16] = [36, 45, 38, 39, 42, 46, 60, 49, 51, 88, 89, 90, 91, 92, 93, 94];

#[derive(Clone, Copy)]
struct Difference {
    largest: f32,
    samples_over_limit: usize,
}

impl Difference {
    /// The shorter render counts as silent after its end.
    fn between(one: &[f32], other: &[f32]) -> Self {
        let at = |samples: &[f32], index| samples.get(index).copied().unwrap_or(0.0);
        let each = (0..one.len().max(other.len())).map(|index| (at(one, index) - at(other, index)).abs());
        Self {
            largest: each.clone().max_by(f32::total_cmp).unwrap_or(0.0),
            samples_over_limit: each.filter(|own| own.is_nan() || *own > MAX_DIFFERENCE).count(),
        }
    }

    fn text(self) -> String {
        if self.largest == 0.0 {
            "identical".into()
        } else {
            format!("{:.0} dB", 20.0 * self.largest.log10())
        }
    }

    /// Says how a preset has passed, or fails. Crush is the reason only if the preset passes without it.
    fn judge(self, without_crush: impl FnOnce() -> Result<Self>) -> Result<String> {
        let text = self.text();
        let count = self.samples_over_limit;
        if count == 0 {
            return Ok(text);
        }
        ensure!(count <= MAX_ROUNDED_SAMPLES && self.largest.is_finite(), "{text}, in {count} samples");
        let plain = without_crush()?;
        ensure!(plain.samples_over_limit == 0, "{text}, and {} without Crush", plain.text());
        Ok(format!(
            "{text}, since Crush rounds {count} of its samples to the next step; {} without it",
            plain.text()
        ))
    }
}

/// `other` makes a command that runs the other build.
pub fn compare(shell: &Shell, native: &Path, other: impl Fn() -> Command + Sync) -> Result<()> {
    let folder = shell.create_temp_dir()?;
    let track = folder.path().join("track.wav");
    cmd!(shell, "{native} render groove/garage --bars 1 --seconds 4 --bits 32 -o {track}").quiet().run()?;
    let params = cmd!(shell, "{native} params").quiet().read()?;
    let crushes =
        params.lines().filter_map(|line| line.split(' ').next()).filter(|id| id.ends_with(".crush"));
    let no_crush = Vec::from_iter(crushes.map(|id| format!("--set={id}=0")));

    let difference = |name: &str, changes: &[String]| -> Result<Difference> {
        let file = track.with_file_name(format!("{}.wav", name.replace('/', " ")));
        let [one, other] = [Command::new(native), other()].map(|mut squall| {
            squall.args(["render", name, "--bits=32"]).args(what_to_play(name, &track)).args(changes);
            render(squall, &file)
        });
        Ok(Difference::between(&one?, &other?))
    };
    let failed = failures(presets::names(shell, native)?, |name| {
        let outcome = difference(name, &[]).and_then(|own| own.judge(|| difference(name, &no_crush)));
        println!(
            "{name:28}{}",
            outcome.as_ref().map_or_else(|error| format!("FAILED: {error}"), Clone::clone)
        );
        outcome.is_ok()
    });
    ensure!(failed.is_empty(), "these differ between the processors: {}", failed.join(", "));
    Ok(())
}

/// The options that make a preset play. A preset that needs none plays its pattern or its one part.
fn what_to_play(name: &str, track: &Path) -> Vec<OsString> {
    match name {
        "init" => KEYS.iter().map(|key| format!("--note={key}").into()).collect(),
        _ if presets::is_effect(name) => vec!["--input".into(), track.into()],
        _ => Vec::new(),
    }
}

fn render(mut squall: Command, file: &Path) -> Result<Vec<f32>> {
    ensure!(squall.arg("-o").arg(file).status()?.success(), "the render failed");
    let samples = hound::WavReader::open(file)?.into_samples().collect::<Result<_, _>>()?;
    std::fs::remove_file(file)?;
    Ok(samples)
}

/// Tries each name, on every core.
fn failures(names: Vec<String>, passes: impl Fn(&str) -> bool + Sync) -> Vec<String> {
    let waiting = Mutex::new(names.into_iter());
    let cores = std::thread::available_parallelism().map_or(1, Into::into);
    let work =
        || Vec::from_iter(std::iter::from_fn(|| waiting.lock().ok()?.next()).filter(|name| !passes(name)));
    std::thread::scope(|scope| {
        let workers = Vec::from_iter((0..cores).map(|_| scope.spawn(work)));
        workers.into_iter().flat_map(|worker| worker.join().expect("a worker has panicked")).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RENDER: [f32; 200] = [0.5; 200];

    fn passes(other: &[f32], without_crush: &[f32]) -> bool {
        Difference::between(&RENDER, other).judge(|| Ok(Difference::between(&RENDER, without_crush))).is_ok()
    }

    #[test]
    fn a_changed_sample_passes_only_if_crush_is_its_cause() {
        let with = |sample| [&[sample], &RENDER[1..]].concat();
        assert!(passes(&with(0.500_001), &[]) && passes(&with(0.51), &RENDER));
        assert!(!passes(&with(0.500_1), &with(0.500_1)) && !passes(&with(f32::NAN), &RENDER));
        assert!(!passes(&[0.51; 200], &RENDER) && !passes(&RENDER[..50], &RENDER));
    }
}
