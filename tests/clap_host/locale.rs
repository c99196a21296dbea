//! The plugin in a host that has switched the C library to decimal commas, as GTK and Qt do in Germany.
#![allow(unsafe_code, reason = "the locale belongs to the C library")]

use std::ffi::{CStr, c_char, c_int};
use std::process::Command;

use super::daw::Daw;
use super::host::Host;
use super::{KICK, state_of};

/// Few machines have such a locale installed, so the test compiles its own.
const LOCALE: &str =
    "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"<U002E>\"\ngrouping 3\nEND LC_NUMERIC\n";
const CHARACTERS: &str =
    "<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n<U0000>..<U007F> /x00\nEND CHARMAP\n";
const LC_NUMERIC: c_int = 1;

unsafe extern "C" {
    fn setlocale(category: c_int, name: *const c_char) -> *const c_char;
    fn snprintf(text: *mut c_char, size: usize, format: *const c_char, ...) -> c_int;
}

fn use_decimal_commas() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("locale"), LOCALE).unwrap();
    std::fs::write(folder.path().join("characters"), CHARACTERS).unwrap();
    // `localedef` fails for want of the other categories, but writes `LC_NUMERIC`.
    let arguments = ["--force", "--quiet", "-i", "./locale", "-f", "./characters", "./comma"];
    Command::new("localedef").args(arguments).current_dir(&folder).status().expect("glibc has localedef");
    let mut text = [0; 8];
    // SAFETY: the test has a process to itself, whose other threads read neither the environment nor the
    // locale. The strings end in a zero, and the format matches its argument.
    let text = unsafe {
        std::env::set_var("LOCPATH", folder.path());
        setlocale(LC_NUMERIC, c"comma".as_ptr());
        snprintf(text.as_mut_ptr(), text.len(), c"%.1f".as_ptr(), 0.5);
        CStr::from_ptr(text.as_ptr())
    };
    assert_eq!(text, c"0,5", "the locale is not in force");
}

#[test]
fn a_comma_decimal_locale_changes_no_state_sound_or_text() {
    Daw::run(|_| {
        let state = state_of("groove/electro");
        let use_the_plugin = || {
            let mut host = Host::new();
            assert!(host.load(&state));
            let typed = host.setting("Kick Decay", "1.25 s");
            let sound = host.play(2_000, &[(0, typed), (0, KICK)]);
            (host.shown("Kick Decay"), host.save(), sound)
        };
        let usual = use_the_plugin();
        use_decimal_commas();
        assert!(usual.0 == "1.25 s" && use_the_plugin() == usual);
    });
}
