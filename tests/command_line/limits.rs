//! Inputs past the limits, full disks and interruptions, with the shell's caps on the command.

use std::fs::File;
use std::process::{Command, Stdio};

use super::{Folder, TWO_HITS};

/// 1 GB of address space, and 10 s of processor time.
const CAPS: &str = "ulimit -v 1000000; ulimit -t 10";
/// Writing past the first block of a file then fails, as it does on a full disk.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 1";

impl Folder {
    fn capped(&self, caps: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{caps}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_squall")]);
        shell.current_dir(&self.0).env("SQUALL_PRESETS", self.0.path().join("mine"));
        shell
    }

    /// Adds a file of `start` and then zeros, which take no room on the disk.
    fn with_large(self, name: &str, start: &[u8], megabytes: u64) -> Self {
        let folder = self.with(name, start);
        File::options()
            .write(true)
            .open(folder.0.path().join(name))
            .unwrap()
            .set_len(megabytes << 20)
            .unwrap();
        folder
    }

    fn assert_refused(&self, caps: &str, line: &str, cause: &str) {
        let output = self.capped(caps, line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), message.lines().count()), (Some(1), 1), "{line}: {message}");
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused_by_name_within_caps_on_memory_and_time() {
    let wav = b"RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\xff\xff\xff\xff";
    let state = b"SQAL\x01\0\0\0\xff\xff\xff\xff\0\0\0\0";
    let list = [&b"List\x01\0\0\0Comp"[..], &48u64.to_le_bytes(), &16u64.to_le_bytes()].concat();
    let vstpreset =
        [&b"VST3\x01\0\0\x00537175616C6C496E737472756D656E74"[..], &64u64.to_le_bytes(), state, &list];
    let years = [&TWO_HITS[..21], b"\x0e\0\x99\x24\x7f\xff\xff\xff\x7f\x24\x7f\0\xff\x2f\0"].concat();
    let folder = Folder::new()
        .with("out.wav", "precious")
        .with_large("long.toml", b"format = 1\n", 17)
        .with_large("huge.toml", b"format = 1\n", 8_000)
        .with_large("huge.mid", TWO_HITS, 8_000)
        .with_large("huge.wav", wav, 3_000)
        .with("claims.vstpreset", vstpreset.concat())
        .with("years.mid", years)
        .with("deep.toml", format!("format = 1\nchain = {}", "[".repeat(1_000_000)))
        .with("wide.toml", format!("format = 1\nchain = [{}]", "1,".repeat(8_000_000)));
    for (options, cause) in [
        ("long.toml", "limit of 16 MB"),
        ("huge.toml", "limit of"),
        ("/dev/zero", "limit of"),
        ("claims.vstpreset", "limit of 200 MB"),
        ("deep.toml", "line 2"),
        ("wide.toml", "limit of"),
        ("--midi huge.mid", "limit of 32 MB"),
        ("--hit cloud --sample cloud=huge.wav", "limit of 20 minutes"),
        ("--midi years.mid", "that a WAV file holds"),
        ("groove/house --bars 1000000", "that a WAV file holds"),
        ("--hit kick --seconds 1e300", "that a WAV file holds"),
        ("--hit cloud --hold 1e9", "that a WAV file holds"),
    ] {
        folder.assert_refused(CAPS, &format!("render {options} -o out.wav"), cause);
    }
    assert_eq!(folder.read("out.wav"), b"precious");
}

#[test]
fn a_full_disk_leaves_the_old_files_whole_and_no_litter() {
    let old = ["ballad.sfz", "out.mid", "out.toml", "out.vstpreset", "out.wav"];
    let folder = old.iter().fold(Folder::new(), |folder, name| folder.with(name, "precious"));
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.toml");
    for line in [
        "render groove/house --bars 1 --midi-out out.mid -o out.wav",
        &format!("convert '{fixture}' -o out.vstpreset"),
        "convert groove/polymeter -o out.toml",
        "pack snare/ballad -o .",
    ] {
        folder.assert_refused(FULL_DISK, line, "cannot be written");
    }
    assert!(old.iter().all(|name| folder.read(name) == b"precious"));
    assert!(folder.names_in(".").iter().all(|name| !name.starts_with('.')));
}

#[test]
fn a_render_that_is_killed_leaves_the_old_file_whole() {
    let folder = Folder::new().with("out.wav", "precious");
    let line = "render groove/house --bars 5000 -o out.wav";
    let mut render = folder.capped(CAPS, line).stderr(Stdio::null()).spawn().unwrap();
    let is_writing = || folder.names_in(".").iter().any(|name| folder.read(name).len() > 100_000);
    while !is_writing() {
        assert!(render.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    render.kill().unwrap();
    assert!(!render.wait().unwrap().success() && folder.read("out.wav") == b"precious");
}

#[test]
fn a_sample_that_does_not_fit_in_memory_gets_a_message() {
    let format = b"RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\xff\xff\xff\xff";
    let folder = Folder::new().with_large("long.wav", format, 55);
    // The first cap is met while the sample is decoded, the second by its mipmap, and the third by the grains' copy.
    for kilobytes in [300_000, 500_000, 700_000] {
        let line = "render --hit cloud --sample cloud=long.wav -o out.wav";
        folder.assert_refused(
            &format!("ulimit -v {kilobytes}"),
            line,
            "long.wav: there is not enough memory",
        );
    }
}
