//! The built plugin and command line, as the test hosts find them.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::process::Command;

/// The library at `path` among the bundles that `cargo xtask` names, or else the one that cargo built
/// for this test.
pub fn library(path: &str) -> PathBuf {
    match std::env::var_os("SQUALL_BUNDLES") {
        Some(folder) => PathBuf::from(folder).join(path),
        None => std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}squall{DLL_SUFFIX}")),
    }
}

/// The bytes that the command line writes to a file called `name`.
pub fn squall(arguments: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    assert!(
        Command::new(env!("CARGO_BIN_EXE_squall"))
            .args(arguments.split(' '))
            .arg("-o")
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    std::fs::read(path).unwrap()
}

/// The host state inside a preset's `.vstpreset`.
pub fn state_of(preset: &str) -> Vec<u8> {
    let file = squall(&format!("convert {preset}"), "preset.vstpreset");
    file[48..file.len() - 28].to_vec()
}

/// Returns the resident memory of this process on Linux, and 0 elsewhere.
pub fn resident_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB")?.parse().ok());
    kilobytes.unwrap_or(0.0) / 1_024.0
}

/// Returns the peak, which is infinite if a sample is not a number.
pub fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| if sample.is_nan() { f32::INFINITY } else { peak.max(sample.abs()) })
}

/// The left and the right of a file of floats.
pub fn channels_of(wav: &[u8]) -> Vec<Vec<f32>> {
    let samples: Vec<f32> = hound::WavReader::new(wav).unwrap().into_samples().map(Result::unwrap).collect();
    (0..2).map(|side| samples.iter().skip(side).step_by(2).copied().collect()).collect()
}

/// Half a second of a groove, and a second of what the command line makes of it with these options.
pub fn track_and_effect(options: &str) -> [Vec<Vec<f32>>; 2] {
    let track = squall("render groove/garage --seconds 0.5 --bits 32", "in.wav");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &track).unwrap();
    let effect = squall(
        &format!("render {options}--input {} --seconds 1 --bits 32", file.path().display()),
        "out.wav",
    );
    [channels_of(&track), channels_of(&effect)]
}

pub fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    peak(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b)))
}
