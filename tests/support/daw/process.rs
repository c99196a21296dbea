//! Running a test in a process of its own.
//!
//! Only from outside can a test see an abort, a hang, or a panic on one of the plugin's own threads.
//! A process also gives each test its own open files, preferences, pointer and keyboard.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

const IS_CHILD: &str = "SQUALL_TEST_CHILD";
/// No wait in a test comes near this limit, on the slowest machine.
pub const MAX_WAIT: Duration = Duration::from_secs(60);

static HAS_PROGRESSED: AtomicBool = AtomicBool::new(true);

pub fn mark_progress() {
    HAS_PROGRESSED.store(true, Ordering::Relaxed);
}

/// Runs a test in a child process. `name` is the test's name, as the test harness knows it.
pub fn in_own_process(name: &str, needs_display: bool, test: impl FnOnce()) {
    if std::env::var_os(IS_CHILD).is_some() {
        std::thread::spawn(watch_for_a_hang);
        return test();
    }
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([name, "--exact", "--include-ignored", "--nocapture"]);
    // Without `MALLOC_ARENA_MAX`, glibc keeps freed memory apart for each new thread, which looks like a leak.
    command.env(IS_CHILD, "1").env("SQUALL_PRESETS", folder.path()).env("MALLOC_ARENA_MAX", "1");
    let _display = needs_display.then(|| super::desktop::Display::reserve_for(&mut command));
    // The log is a file and not a pipe, which the system's own helper processes may inherit and keep open.
    let log = tempfile::NamedTempFile::new().unwrap();
    let [stdout, stderr] = [(); 2].map(|()| log.as_file().try_clone().unwrap());
    let status = command.stdout(stdout).stderr(stderr).status().unwrap();
    let text = String::from_utf8_lossy(&std::fs::read(log.path()).unwrap()).into_owned();
    println!("{text}");
    assert!(status.success(), "the DAW ended with {status}");
    assert!(!text.contains("panicked at"), "a thread panicked");
    assert!(text.contains(" 1 passed"), "there is no test called {name}");
}

/// Hands freed memory back to the system. glibc keeps up to 50 MB of a closed window's, which looks like a leak.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "only libc can do it")]
    // SAFETY: `malloc_trim` touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}

fn watch_for_a_hang() {
    while HAS_PROGRESSED.swap(false, Ordering::Relaxed) {
        std::thread::sleep(2 * MAX_WAIT);
    }
    eprintln!("the UI thread hangs");
    std::process::abort();
}
