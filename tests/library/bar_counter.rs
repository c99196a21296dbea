//! Bar lines and numbers, from hosts that give less than both or get them wrong.

use super::transport::cases::{Block, Metre, beats_of};
use crate::plugin::bar_counter::{Bar, BarCounter, HostBar};

const CHANGING: &[Metre] =
    &[(4, [4, 4]), (3, [3, 4]), (2, [6, 8]), (3, [7, 8]), (1, [2, 4]), (2, [4, 4]), (1, [5, 4])];
const WALTZ: &[Metre] = &[(1, [3, 4])];
const COMMON: &[Metre] = &[(1, [4, 4])];

/// Plays some stretches of the song, each from a beat to a beat.
#[track_caller]
fn assert_counts(metres: &[Metre], stretches: &[[f64; 2]], say: impl Fn(Bar) -> HostBar) {
    let song = Block { metres: metres.into(), ..Block::default() };
    let mut counter = BarCounter::default();
    for &[from, to] in stretches {
        for beat in (0..).map(|block| from + 3.0 / 128.0 * f64::from(block)).take_while(|&beat| beat < to) {
            let bar = song.bar_at(beat);
            let bar = Bar { line: bar.line, number: bar.number.into(), length: beats_of(bar.signature) };
            assert_eq!(counter.bar_at(beat, bar.length, say(bar)), bar, "at beat {beat}");
        }
    }
}

const THROUGH_AND_BACK: &[[f64; 2]] = &[[0.0, 70.0], [33.25, 50.0], [17.0, 30.0]];

#[test]
fn a_host_that_gives_only_the_line_or_nothing_has_its_bars_counted() {
    for metres in [CHANGING, WALTZ] {
        assert_counts(metres, THROUGH_AND_BACK, |bar| HostBar { line: Some(bar.line), ..HostBar::default() });
        assert_counts(metres, THROUGH_AND_BACK, |_| HostBar::default());
    }
    assert_counts(WALTZ, THROUGH_AND_BACK, |_| HostBar { line: Some(0.0), ..HostBar::default() });
}

#[test]
fn ardour_gives_four_times_the_number_counted_from_0_or_from_1() {
    for first in [0, 1] {
        let say = |bar: Bar| HostBar {
            line: Some(4.0 * (bar.number + first) as f64),
            number: None,
            is_from_ardour: true,
        };
        [CHANGING, WALTZ].into_iter().for_each(|metres| assert_counts(metres, THROUGH_AND_BACK, say));
        assert_counts(COMMON, &[[41.0, 60.0]], say);
    }
}
