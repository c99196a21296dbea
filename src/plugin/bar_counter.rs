//! Which bar the song is in, from what a host says and from the changes of metre that have gone by.
//!
//! A CLAP host gives the bar's line and its number. A VST3 host gives only the line. Ardour gives four times
//! the number, whatever the metre. What is missing is counted.

/// Positions this close are the same: a host may round them to 1/1920 of a beat.
const SLACK_BEATS: f64 = 0.002;
/// A position that is at most this far ahead continues from the last one.
const MAX_BLOCK_BEATS: f64 = 1.0;
const MIN_BAR_BEATS: f64 = 0.25;
const MAX_CHANGES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// The beat at which the bar starts.
    pub line: f64,
    pub number: i64,
    pub length: f64,
}

impl Bar {
    /// The bar that holds `beat`, if the metre goes on as it is.
    fn at(self, beat: f64) -> Self {
        let bars = ((beat + SLACK_BEATS - self.line) / self.length).floor();
        Self { line: self.line + bars * self.length, number: self.number + bars as i64, ..self }
    }

    fn has_line_at(self, line: f64) -> bool {
        (self.at(line).line - line).abs() <= SLACK_BEATS
    }
}

/// What a host says of the bar at the start of a block.
#[derive(Clone, Copy, Default)]
pub struct HostBar {
    pub line: Option<f64>,
    pub number: Option<i64>,
    /// Whether the host is known to be Ardour.
    pub is_from_ardour: bool,
}

pub struct BarCounter {
    /// The last position, and its bar.
    last: Option<(f64, Bar)>,
    /// The first bar of each metre that has been played into, in order. These bars give the count after a seek.
    changes: Vec<Bar>,
    /// Whether the host's lines have been seen to be Ardour's.
    gives_only_numbers: bool,
    /// The number that such a host gives the first bar. Ardour 7 counts from 1, but another version may not.
    first_number: Option<i64>,
}

impl Default for BarCounter {
    fn default() -> Self {
        Self {
            last: None,
            changes: Vec::with_capacity(MAX_CHANGES),
            gives_only_numbers: false,
            first_number: None,
        }
    }
}

impl BarCounter {
    pub fn bar_at(&mut self, beat: f64, length: f64, host: HostBar) -> Bar {
        let before = self.last.filter(|(last, _)| (-SLACK_BEATS..=MAX_BLOCK_BEATS).contains(&(beat - last)));
        let (line, number) = self.interpret(beat, length, host, before);
        let agrees = |bar: &Bar| {
            line.is_none_or(|line| bar.has_line_at(line)) && number.is_none_or(|number| bar.number == number)
        };
        let bar = match (line, number, before) {
            (Some(line), Some(number), _) => Bar { line, number, length },
            (.., Some((last_beat, last))) => advance(last, last_beat, beat, length, line, number),
            _ => {
                let known = self.changes.iter().rfind(|change| change.line <= beat + SLACK_BEATS).copied();
                // With nothing from the host, as inside one of its blocks, the last grid is the likeliest.
                let last = self.last.map(|(_, bar)| bar).filter(|_| line.is_none() && number.is_none());
                let candidates =
                    [known, last, Some(Bar { line: 0.0, number: 0, length })].into_iter().flatten();
                let mut candidates = candidates.filter(|bar| bar.length == length).map(|bar| bar.at(beat));
                candidates.find(agrees).unwrap_or_else(|| guess(beat, length, line, number))
            }
        };
        if before.is_some_and(|(_, last)| last.length != length || last.at(bar.line) != bar) {
            self.remember(bar);
        }
        self.last = Some((beat, bar));
        bar
    }

    /// The line and the number, as far as the host can be believed.
    fn interpret(
        &mut self,
        beat: f64,
        length: f64,
        host: HostBar,
        before: Option<(f64, Bar)>,
    ) -> (Option<f64>, Option<i64>) {
        let Some(line) = host.line.filter(|line| line.abs() < 1e9) else { return (None, None) };
        let is_in_reach = (-SLACK_BEATS..length + SLACK_BEATS).contains(&(beat - line));
        // A true line is never new and already past. A host that is only late stays on the grid.
        let is_off_grid =
            !before.map_or(Bar { line: 0.0, number: 0, length }, |(_, last)| last).has_line_at(line);
        let was_passed = before.is_some_and(|(last_beat, _)| line < last_beat - SLACK_BEATS);
        self.gives_only_numbers = line % 4.0 == 0.0
            && (self.gives_only_numbers
                || host.is_from_ardour
                || (is_off_grid && (!is_in_reach || (was_passed && host.number.is_none()))));
        if (0.0..MIN_BAR_BEATS).contains(&beat) {
            let first = i64::from(line == 4.0);
            if self.first_number.replace(first).is_some_and(|guessed| guessed != first) {
                self.changes.clear();
            }
        }
        if self.gives_only_numbers {
            let first = *self.first_number.get_or_insert(i64::from(!(is_in_reach && length == 4.0)));
            // Some hosts leave the line at 0.
            return (None, (line > 0.0).then(|| (line / 4.0) as i64 - first));
        }
        let number = host.number.filter(|&number| number != 0 || line.abs() <= SLACK_BEATS);
        if is_in_reach { (Some(line), number) } else { (None, None) }
    }

    fn remember(&mut self, change: Bar) {
        self.changes
            .retain(|other| (other.line - change.line).abs() > SLACK_BEATS && other.number != change.number);
        if self.changes.len() < MAX_CHANGES {
            self.changes.insert(self.changes.partition_point(|other| other.line < change.line), change);
        }
    }
}

/// The bar at `beat`, which was reached by playing on from `last_beat` in the bar `last`.
fn advance(last: Bar, last_beat: f64, beat: f64, length: f64, line: Option<f64>, number: Option<i64>) -> Bar {
    let expected = last.at(beat);
    if let Some(line) = line {
        let bars = ((line - last.line) / last.length - SLACK_BEATS).ceil();
        return Bar { line, number: last.number + bars as i64, length }.at(beat);
    }
    let is_new = number
        .map_or(expected.number != last.number || length != last.length, |number| number != last.number);
    if !is_new {
        return Bar { length, ..last };
    }
    // If the count had lost its place, the line is the roundest beat that has just gone by.
    let mut round_beats =
        [1.0, 0.5, 0.25].into_iter().map(|unit| ((beat + SLACK_BEATS) / unit).floor() * unit);
    let is_just_past = |line: &f64| *line >= last_beat - SLACK_BEATS;
    let line = Some(expected.line).filter(is_just_past).or_else(|| round_beats.find(is_just_past));
    Bar {
        line: line.unwrap_or(expected.line),
        number: number.unwrap_or(expected.number.max(last.number + 1)),
        length,
    }
}

/// Guesses the bar after a seek past changes of metre that have not been played.
fn guess(beat: f64, length: f64, line: Option<f64>, number: Option<i64>) -> Bar {
    let line = line.unwrap_or(((beat + SLACK_BEATS) / length).floor() * length);
    Bar { line, number: number.unwrap_or((line / length - SLACK_BEATS).ceil() as i64), length }
}
