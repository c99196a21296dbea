//! Values as text.

use crate::kit::catalog;
use crate::params::Control;

fn control(id: &str) -> &'static Control {
    &catalog().params[catalog().find(id).unwrap()].control
}

#[test]
fn hosts_show_values_with_their_units() {
    let shown = [
        ("kick.decay", 0.32, "320 ms"),
        ("kick.decay", 0.999_7, "1.00 s"),
        ("kick.frequency", 44.0, "44.0 Hz"),
        ("kick.frequency", 1_234.0, "1.23 kHz"),
        ("kick.level", -0.001, "0.0 dB"),
        ("kick.level", -72.0, "-inf dB"),
        ("kick.pan", -0.25, "-25 %"),
        ("kick.key", 36.0, "36 (C2)"),
        ("kick.model", 1.0, "overtone"),
        ("seed", 1_234_567.0, "1234567"),
    ];
    for (id, value, text) in shown {
        assert_eq!(control(id).display(value), text);
    }
}

#[test]
fn typed_values_are_read_as_meant() {
    let typed = [
        ("kick.frequency", "1.2k", 1_200.0),
        ("kick.frequency", "A1", 55.0),
        ("kick.frequency", "9000 Hz", 2_000.0),
        ("kick.decay", "300 ms", 0.3),
        ("kick.decay", "300", 0.3),
        ("kick.decay", "0,5", 0.5),
        ("kick.drive", "50", 0.5),
        ("kick.level", "−6 dB", -6.0),
        ("kick.key", "Bb1", 34.0),
        ("keys", "Closed Hat", 6.0),
    ];
    for (id, text, value) in typed {
        assert_eq!(control(id).parse_typed(text), Some(value), "{text}");
    }
    for text in ["", "nan", "é", "5 kHz", "b", "1e"] {
        assert_eq!(control("kick.decay").parse_typed(text), None, "{text}");
    }
}

#[test]
fn every_displayed_value_reads_back_as_itself() {
    for param in catalog().host_params() {
        let control = &param.control;
        for step in 0..=1_000 {
            let text = control.display(control.value_at(step as f32 / 1_000.0));
            let again = control.value_at(control.position(control.parse_typed(&text).unwrap()));
            assert_eq!(control.display(again), text, "{}", param.id);
        }
    }
}
