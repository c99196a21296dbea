//! What hosts do with their transport, and what the sequencer must play through it. These tests run
//! on the engine and on both plugins. The module that includes them supplies `perform`.

use std::ops::Range;

use super::perform;

pub const RATE: f64 = 48_000.0;

/// One call to the plugin.
#[derive(Clone, Default)]
pub struct Block {
    pub frames: usize,
    /// The block's first beat, or `None` while the host is stopped.
    pub beat: Option<f64>,
    pub song_frame: i64,
    pub tempo: f64,
    pub loop_beats: Option<[f64; 2]>,
    /// A frame, the name of a parameter, and its new value.
    pub settings: Vec<(usize, &'static str, &'static str)>,
    /// A frame at which the host says that it has gone to a beat.
    pub jump: Option<(usize, f64)>,
    /// A frame, and a key that is pressed there.
    pub key: Option<(usize, u8)>,
    pub metres: Vec<Metre>,
    /// Whether the host keeps its time signature to itself.
    pub hides_metre: bool,
}

/// A number of bars, and their time signature. The last signature of a list goes on after its bars.
pub type Metre = (i32, [i32; 2]);

pub struct Bar {
    pub line: f64,
    pub number: i32,
    pub signature: [i32; 2],
}

pub fn beats_of([count, unit]: [i32; 2]) -> f64 {
    4.0 * f64::from(count) / f64::from(unit)
}

impl Block {
    pub fn bar_at(&self, beat: f64) -> Bar {
        let mut bar = Bar { line: 0.0, number: 0, signature: [4, 4] };
        let mut metres = self.metres.iter().peekable();
        while let Some(&(bars, signature)) = metres.next() {
            let end = bar.line + f64::from(bars) * beats_of(signature);
            bar.signature = signature;
            if beat < end || metres.peek().is_none() {
                break;
            }
            bar.line = end;
            bar.number += bars;
        }
        let bars = ((beat - bar.line) / beats_of(bar.signature)).floor();
        Bar { line: bar.line + bars * beats_of(bar.signature), number: bar.number + bars as i32, ..bar }
    }
}

/// A note that went out. A velocity of 0 is a note-off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sent {
    pub frame: usize,
    pub channel: u8,
    pub key: u8,
    pub velocity: u8,
}

/// A host's transport, which keeps the blocks that it has played.
#[derive(Default)]
pub struct HostScript {
    pub blocks: Vec<Block>,
    pub beat: Option<f64>,
    song_frame: i64,
    pub tempo: f64,
    pub loop_beats: Option<[f64; 2]>,
    pub metres: Vec<Metre>,
    pub frames: usize,
    pub passed: Vec<Span>,
}

/// Some beats that the transport has passed over, in a block that starts on `frame` and at `block_beat`.
#[derive(Clone)]
pub struct Span {
    frame: usize,
    block_beat: f64,
    beats: Range<f64>,
    beats_per_frame: f64,
}

impl Span {
    /// Returns the frame and the number of each step in the span.
    fn steps(&self, per_beat: f64) -> impl Iterator<Item = (usize, i64)> {
        let [first, end] =
            [self.beats.start, self.beats.end].map(|beat| (per_beat * beat - 1e-9).ceil() as i64);
        (first.max(0)..end).map(move |step| {
            (
                self.frame
                    + ((step as f64 / per_beat - self.block_beat) / self.beats_per_frame).round() as usize,
                step,
            )
        })
    }
}

impl HostScript {
    pub fn at(beat: f64, tempo: f64) -> Self {
        let mut script = Self { tempo, ..Self::default() };
        script.seek(beat);
        script
    }

    /// Plays blocks of any length, with changes of tempo, loops, seeks and stops among them.
    fn at_random(seed: u64) -> Self {
        let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut below = |limit: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) % limit
        };
        let mut script = Self::at(0.0, 120.0);
        for _ in 0..600 {
            match below(60) {
                0..4 => script.tempo = 40.0 + below(2_600) as f64 / 10.0,
                4 | 5 => {
                    let beat = below(1_280_000) as f64 / 32.0 - 4.0;
                    let start = beat - below(8) as f64 / 32.0;
                    script.loop_beats =
                        (below(2) == 0).then(|| [start, start + 0.5 + below(64) as f64 / 32.0]);
                    script.seek(beat);
                }
                6 => script.beat = script.beat.filter(|_| below(3) > 0),
                _ => {}
            }
            let max_frames = [16, 512, 4_096][below(3) as usize];
            script.block(1 + below(max_frames) as usize);
        }
        script
    }

    fn step(&self) -> f64 {
        self.tempo / 60.0 / RATE
    }

    pub fn seek(&mut self, beat: f64) {
        self.beat = Some(beat);
        self.song_frame = (beat / self.step()).round() as i64;
    }

    fn cross(&mut self, block_beat: f64, beats: Range<f64>) {
        self.passed.push(Span { frame: self.frames, block_beat, beats, beats_per_frame: self.step() });
    }

    /// Each sixteenth that the transport has passed over, with the frame on which it did.
    fn sixteenths(&self) -> Vec<(usize, i64)> {
        self.passed.iter().flat_map(|span| span.steps(4.0)).collect()
    }

    /// Plays a block, which may run over the end of the loop.
    pub fn block(&mut self, frames: usize) -> &mut Block {
        let Self { beat, song_frame, tempo, loop_beats, .. } = *self;
        let metres = self.metres.clone();
        self.blocks.push(Block { frames, beat, song_frame, tempo, loop_beats, metres, ..Block::default() });
        if let Some(beat) = beat {
            let next = beat + frames as f64 * self.step();
            match loop_beats.filter(|&[_, end]| beat < end && next >= end) {
                Some([start, end]) => {
                    self.cross(beat, beat..end);
                    self.cross(beat - (end - start), start..next - (end - start));
                    self.seek(next - (end - start));
                }
                None => {
                    self.cross(beat, beat..next);
                    self.beat = Some(next);
                    self.song_frame = song_frame + frames as i64;
                }
            }
        }
        self.frames += frames;
        self.blocks.last_mut().unwrap()
    }

    pub fn run(&mut self, beats: f64) {
        for _ in 0..(beats / self.step() / 512.0).round() as usize {
            self.block(512);
        }
    }

    /// Stops, and returns the note-ons of the whole performance. Checks that every note was ended.
    pub fn hits(&mut self, preset: &str) -> Vec<Sent> {
        self.hits_of(&format!("format = 2\nsequencer.on = true\nsequencer.midi_out = true\n{preset}"))
    }

    pub fn hits_of(&mut self, text: &str) -> Vec<Sent> {
        self.block(2);
        self.beat = None;
        self.block(1).settings.push((0, "Sequencer Play", "off"));
        let sent = perform(text, &self.blocks);
        let mut held = std::collections::HashSet::new();
        for note in &sent {
            let address = (note.channel, note.key);
            assert!(if note.velocity > 0 { held.insert(address) } else { held.remove(&address) }, "{note:?}");
        }
        assert!(held.is_empty(), "stuck: {held:?}");
        assert!(sent.is_sorted_by_key(|note| note.frame));
        sent.into_iter().filter(|note| note.velocity > 0).collect()
    }

    /// Checks that each sixteenth passed over was played once, within a sample.
    pub fn assert_each_step_once(&mut self, label: &str) {
        let steps: String = (1..=64).map(|step| format!("step.{step}.velocity = {step}\n")).collect();
        let hits = self.hits(&format!(
            "kick.decay = 0.02\nkick.polyphony = 1\n[pattern.1.kick]\nsteps = \"{}\"\n{steps}",
            "x".repeat(64)
        ));
        for (index, (hit, &(frame, sixteenth))) in hits.iter().zip(&self.sixteenths()).enumerate() {
            let is_right = hit.frame.abs_diff(frame) <= 1 && i64::from(hit.velocity) == sixteenth % 64 + 1;
            assert!(is_right, "{label}: hit {index} is {hit:?}, not step {sixteenth} on frame {frame}");
        }
        assert_eq!(hits.len(), self.sixteenths().len(), "{label}");
    }
}

fn frames_of(hits: &[Sent], key: u8) -> Vec<usize> {
    hits.iter().filter(|hit| hit.key == key).map(|hit| hit.frame).collect()
}

#[test]
fn a_loop_plays_each_step_once_a_pass_for_a_thousand_passes() {
    for start in [0.0, 0.125] {
        let mut script =
            HostScript { loop_beats: Some([start, start + 1.0]), ..HostScript::at(start, 120.1) };
        script.run(999.9);
        script.assert_each_step_once("loop");
        assert_eq!(script.sixteenths().len(), 4_000);
    }
}

#[test]
fn a_loop_is_kept_when_automation_cuts_the_block_or_the_host_announces_the_wrap() {
    for is_announced in [false, true] {
        let mut script = HostScript { loop_beats: Some([4.0, 5.0]), ..HostScript::at(4.0, 120.1) };
        let step = script.step();
        for index in 0..400 {
            let block = script.block(4_096);
            let wrap = ((5.0 - block.beat.unwrap()) / step).ceil();
            if is_announced && wrap < 4_096.0 {
                block.jump = Some((wrap as usize, block.beat.unwrap() + wrap * step - 1.0));
            }
            block.settings =
                [700, 2_100, 3_900].map(|frame| (frame, "Snare Level", ["-3", "-9"][index % 2])).into();
        }
        script.assert_each_step_once("cut");
    }
}

#[test]
fn a_pre_roll_is_silent_and_its_downbeat_plays_once() {
    let mut script = HostScript::at(-16.0, 120.0);
    script.run(16.9);
    assert_eq!(frames_of(&script.hits("pattern.1.kick.steps = 'x...'"), 36), [384_000]);
}

#[test]
fn a_change_of_pattern_waits_for_the_bar_line_and_keeps_an_early_first_step() {
    let preset = "pattern.1.kick.steps = 'x...'\npattern.2.snare = { steps = 'x...', nudge = -0.25 }";
    // The later change comes after the early step was due, so the step plays at once.
    for (change, first) in [(30_000, 94_500), (95_000, 95_000)] {
        let mut script = HostScript::at(0.0, 120.0);
        script.block(change);
        script.block(512).settings.push((0, "Sequencer Pattern", "2"));
        script.block(130_000 - change);
        let hits = script.hits(preset);
        assert_eq!(frames_of(&hits, 36), [0, 24_000, 48_000, 72_000]);
        assert_eq!(frames_of(&hits, 38), [first, 118_500]);
    }
}

#[test]
fn it_plays_by_itself_and_hands_over_to_the_host_without_a_double_hit() {
    // The host starts just after a hit, or well clear of one.
    for (start, expected) in
        [(57_700, vec![0, 28_800, 57_600, 81_700]), (70_000, vec![0, 28_800, 57_600, 70_000, 94_000])]
    {
        let mut script = HostScript { tempo: 120.0, ..HostScript::default() };
        script.block(start);
        script.seek(0.0);
        script.block(30_000);
        let hits = script.hits("sequencer.play = true\nsequencer.tempo = 100\npattern.1.kick.steps = 'x...'");
        assert_eq!(frames_of(&hits, 36), expected);
    }
}

#[test]
fn each_step_plays_once_through_jumps_and_ramps_of_tempo() {
    let mut script = HostScript::at(0.0, 60.0);
    for tempo in [200.0, 60.0, 133.3, 199.0, 61.0] {
        script.run(2.37);
        script.tempo = tempo;
    }
    for block in 0..=2_000 {
        script.tempo = 200.0 - 0.14 * f64::from(i32::abs(block - 1_000));
        script.block(512);
    }
    script.assert_each_step_once("tempo");
}

#[test]
fn each_step_plays_once_whatever_the_tempo_the_blocks_the_loops_and_the_seeks() {
    for seed in 1..=24_u64 {
        HostScript::at_random(seed).assert_each_step_once(&format!("seed {seed}"));
    }
}

#[test]
fn a_stop_or_a_seek_ends_held_notes_at_once_and_a_new_pattern_lets_them_run_out() {
    let preset = "format = 1\nsequencer.on = true\nsequencer.midi_out = true\npattern.1.bass = { steps = 'x...............', gate = 20 }";
    let end_after = |change: fn(&mut HostScript)| {
        let mut script = HostScript::at(0.0, 120.0);
        script.block(10_000);
        change(&mut script);
        script.block(60_000);
        script.block(60_000);
        let sent = perform(preset, &script.blocks);
        assert_eq!((sent[0].channel, sent[0].key, sent[1].key, sent[1].velocity), (11, 33, 33, 0));
        sent[1].frame
    };
    assert_eq!(end_after(|script| script.beat = None), 10_000);
    assert_eq!(end_after(|script| script.seek(41.0)), 10_000);
    assert_eq!(end_after(|script| script.block(9).settings.push((5, "Sequencer On", "off"))), 10_005);
    assert_eq!(end_after(|script| script.block(9).settings.push((5, "Sequencer Pattern", "2"))), 120_000);
}

#[test]
fn a_pattern_that_a_key_picked_gives_way_to_the_control_though_its_value_is_the_same() {
    let mut script = HostScript::at(0.0, 120.0);
    script.block(512).key = Some((100, 2));
    script.run(5.0);
    script.block(512).settings.push((100, "Sequencer Pattern", "1"));
    script.run(6.0);
    let hits = script.hits(
        "pattern.1.kick = { steps = 'x', rate = '1/1' }\npattern.3.snare = { steps = 'x', rate = '1/1' }",
    );
    assert_eq!((frames_of(&hits, 36), frames_of(&hits, 38)), (vec![0, 192_000], vec![96_000]));
}

const SIGNATURES: [[i32; 2]; 5] = [[4, 4], [3, 4], [6, 8], [7, 8], [5, 4]];

#[test]
fn after_any_change_of_metre_a_pattern_of_one_bar_starts_on_each_bar_line() {
    for (before, after) in SIGNATURES.into_iter().flat_map(|before| SIGNATURES.map(|after| (before, after))) {
        let change = 5.0 * beats_of(before);
        let length = beats_of(after);
        let mut script = HostScript { metres: vec![(5, before), (1, after)], ..HostScript::at(0.0, 240.0) };
        script.run(change + 3.5 * length);
        // The host plays on after a seek into the middle of a bar.
        let seek = script.frames;
        script.seek(change + 6.5 * length);
        script.run(length);
        let steps = format!("x{}", ".".repeat((4.0 * length) as usize - 1));
        let mut frames =
            frames_of(&script.hits(&format!("kick.decay = 0.02\npattern.1.kick.steps = '{steps}'")), 36);
        let frame_of = |beat: f64| (12_000.0 * beat) as usize;
        frames.retain(|&frame| frame >= frame_of(change));
        // A host tells of a change with the next block.
        let first = frame_of(change)..=frame_of(change).next_multiple_of(512);
        let later = [1.0, 2.0, 3.0].map(|bars| frame_of(change + bars * length));
        let is_right = first.contains(&frames[0])
            && frames[1..] == [&later[..], &[seek + frame_of(0.5 * length)]].concat();
        assert!(is_right, "{before:?} to {after:?}: {frames:?}");
    }
}

#[test]
fn the_chain_counts_bars_of_any_length() {
    let metres = vec![(2, [4, 4]), (1, [2, 4]), (2, [4, 4]), (2, [7, 8]), (1, [4, 4])];
    let mut script = HostScript { metres, ..HostScript::at(0.0, 240.0) };
    script.run(31.9);
    let seek = script.frames;
    script.seek(12.0);
    script.run(2.9);
    let hits = script.hits(
        "sequencer.song = true\nchain = [{ pattern = 1, bars = 4 }, { pattern = 2, bars = 4 }]\n\
        pattern.1.kick.steps = 'x.'\npattern.2.snare.steps = 'x.'",
    );
    let changes = hits.windows(2).filter(|pair| pair[0].key != pair[1].key).map(|pair| pair[1].frame);
    assert_eq!(changes.collect::<Vec<_>>(), [14 * 12_000, 29 * 12_000, seek + 2 * 12_000]);
}

/// The keys of the chord that [`chords_in_tuplets`] gives each step of the tom, and of the pair on each step of `perc`.
const TOMS: [u8; 3] = [41, 45, 50];
const PERCUSSION: [u8; 2] = [54, 75];

/// Returns a pattern with chords on five steps to the beat, and pairs on seven.
fn chords_in_tuplets(pattern: u8) -> String {
    format!(
        "pattern.{pattern}.tom = {{ steps = 'x', rate = '1/20', pitch = [-7, 0, 8], velocity = {pattern} }}\n\
        pattern.{pattern}.perc = {{ steps = 'x', rate = '1/28', instrument = ['tambourine', 'claves'], velocity = {pattern} }}\n"
    )
}

#[test]
fn each_note_of_chords_in_tuplets_plays_once_whatever_the_tempo_the_blocks_the_loops_and_the_seeks() {
    for seed in 1..=8 {
        let mut script = HostScript::at_random(seed);
        let passed = script.passed.clone();
        let hits = script.hits(&format!("tom.decay = 0.02\n{}", chords_in_tuplets(1)));
        for (keys, per_beat) in [(&TOMS[..], 5.0), (&PERCUSSION, 7.0)] {
            let due =
                Vec::from_iter(passed.iter().flat_map(|span| span.steps(per_beat)).map(|(frame, _)| frame));
            for frames in keys.iter().map(|&key| frames_of(&hits, key)) {
                assert_eq!(frames.len(), due.len(), "seed {seed}");
                assert!(frames.iter().zip(&due).all(|(own, due)| own.abs_diff(*due) <= 1), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_flam_on_the_first_step_of_a_loop_plays_each_of_its_notes_once_a_pass() {
    let mut script = HostScript { loop_beats: Some([0.0, 2.0]), ..HostScript::at(0.0, 120.1) };
    script.run(41.0);
    let hits = script.hits("pattern.1.snare = { steps = 'x....', rate = '1/10', velocity = [40, 60, 100], nudge = [-0.2, -0.1, 0] }");
    assert_eq!(Vec::from_iter(hits.iter().map(|hit| hit.velocity)), [40, 60, 100].repeat(21));
}

#[test]
fn chords_in_tuplets_are_whole_through_changes_of_metre_and_of_pattern() {
    let metres = vec![(1, [4, 4]), (2, [3, 4]), (1, [2, 4]), (1, [5, 4]), (1, [4, 4])];
    let mut script = HostScript { metres, ..HostScript::at(0.0, 133.0) };
    script.run(20.93);
    let chain = "tom.decay = 0.02\nsequencer.song = true\nchain = [{ pattern = 1, bars = 2 }, { pattern = 2, bars = 1 }]\n";
    let hits = script.hits(&format!("{chain}{}{}", chords_in_tuplets(1), chords_in_tuplets(2)));
    for (keys, per_beat) in [(&TOMS[..], 5), (&PERCUSSION, 7)] {
        let due =
            [(1, 7), (2, 3), (1, 7), (2, 4)].map(|(pattern, beats)| vec![pattern; beats * per_beat]).concat();
        for &key in keys {
            assert_eq!(Vec::from_iter(hits.iter().filter(|hit| hit.key == key).map(|hit| hit.velocity)), due);
        }
    }
}

#[test]
fn the_presets_metre_holds_only_where_the_host_gives_none() {
    for (hides_metre, bar) in [(true, 3), (false, 4)] {
        let mut script = HostScript::at(0.0, 120.0);
        script.run(5.0);
        script.blocks.iter_mut().for_each(|block| block.hides_metre = hides_metre);
        let hits = script.hits(
            "sequencer.song = true\nsequencer.metre = '3/4'\nchain = [1, 2]\npattern.2.snare.steps = 'x'",
        );
        assert_eq!(hits[0].frame, bar * 24_000);
    }
}
