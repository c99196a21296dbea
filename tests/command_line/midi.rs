//! MIDI files in and out: damage, tempo maps, metres and imports.

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use super::{Folder, TWO_HITS};

/// Returns a MIDI file of these events, with 96 ticks a beat.
fn file(events: &[&[u8]]) -> Vec<u8> {
    let track = [&events.concat()[..], b"\0\xff\x2f\0"].concat();
    [&TWO_HITS[..18], &(track.len() as u32).to_be_bytes(), &track].concat()
}

/// Returns each event that `pick` selects, with its beat.
fn events<T>(bytes: &[u8], pick: impl Fn(TrackEventKind) -> Option<T>) -> Vec<(f64, T)> {
    let file = Smf::parse(bytes).unwrap();
    let mut ticks = 0;
    let midly::Timing::Metrical(per_beat) = file.header.timing else { panic!("it has no beats") };
    let timed = file.tracks[0].iter().filter_map(|event| {
        ticks += event.delta.as_int();
        Some(((1e3 * f64::from(ticks) / f64::from(per_beat.as_int())).round() / 1e3, pick(event.kind)?))
    });
    timed.collect()
}

fn keys(bytes: &[u8]) -> Vec<(f64, u8)> {
    events(bytes, |kind| match kind {
        TrackEventKind::Midi { message: MidiMessage::NoteOn { key, .. }, .. } => Some(key.as_int()),
        _ => None,
    })
}

/// A note that plays nothing, since a file needs one.
const UNUSED_KEY: &[u8] = b"\0\x99\x7f\x01";

#[test]
fn a_damaged_file_plays_with_one_line_of_warning() {
    let damaged = [&TWO_HITS[..22], b"\0\xb9\x07\xff", &TWO_HITS[22..]].concat();
    let folder = Folder::new().with("good.mid", TWO_HITS).with("damaged.mid", damaged);
    let warning = folder.warning("render --midi damaged.mid --bits 32 -o mended.wav");
    assert!(warning.ends_with(
        "damaged.mid: the file is damaged, and was read by mending a wrong track length, a value over 127\n"
    ));
    assert!(folder.wav("mended.wav").1 == folder.render("--midi good.mid"));
}

#[test]
fn a_long_silence_at_the_end_is_pointed_out_with_the_flag_that_cuts_it() {
    let folder = Folder::new().with("late.mid", file(&[b"\0\x99\x24\x7f", b"\xe0\0\x89\x24\0"]));
    let warning = folder.warning("render --midi late.mid --rate 8000 -o long.wav");
    assert!(warning.contains("it ends at 64 s, but nothing sounds after"), "{warning}");
    let flag = warning.split("; ").nth(1).unwrap().trim_end_matches(" cuts the silence\n");
    folder.print(&format!("render --midi late.mid --rate 8000 {flag} -o short.wav"));
    let (long, short) = (folder.wav("long.wav").1, folder.wav("short.wav").1);
    assert!(short.len() < 32_000 && long[short.len()..].iter().all(|sample| *sample == 0.0));
}

#[test]
fn a_short_bar_counts_as_one_in_the_chain() {
    let chain = "format = 1\nchain = [{ pattern = 1, bars = 4 }, { pattern = 2, bars = 4 }]\nsequencer.song = true\n\
        pattern.1.kick.steps = 'x...'\npattern.2.snare.steps = 'x...'";
    let song =
        file(&[UNUSED_KEY, b"\x86\0\xff\x58\x04\x02\x02\x18\x08", b"\x81\x40\xff\x58\x04\x04\x02\x18\x08"]);
    let folder = Folder::new().with("chain.toml", chain).with("song.mid", song);
    folder.render("chain.toml --midi song.mid --bars 6 --midi-out hits.mid");
    let hits = keys(&folder.read("hits.mid"));
    assert_eq!((hits[13], hits[14], hits.len()), ((13.0, 36), (14.0, 38), 22));
}

#[test]
fn an_export_has_the_tempo_map_and_the_metres() {
    let waltz: &[u8] = b"\0\xff\x58\x04\x03\x02\x18\x08";
    let (slower, seven_eight): (&[u8], &[u8]) =
        (b"\x60\xff\x51\x03\x0f\x42\x40", b"\x81\x40\xff\x58\x04\x07\x03\x18\x08");
    let song = file(&[waltz, UNUSED_KEY, slower, seven_eight]);
    let folder =
        Folder::new().with("a.toml", "format = 1\npattern.1.kick.steps = 'x.'").with("song.mid", song);
    folder.render("a.toml --midi song.mid --bars 2 --midi-out hits.mid");
    let export = folder.read("hits.mid");
    let maps = events(&export, |kind| match kind {
        TrackEventKind::Meta(MetaMessage::Tempo(micros)) => Some(format!("{}", 60_000_000 / micros.as_int())),
        TrackEventKind::Meta(MetaMessage::TimeSignature(count, unit, ..)) => {
            Some(format!("{count}/{}", 1 << unit))
        }
        _ => None,
    });
    assert_eq!(
        maps,
        [(0.0, "3/4"), (0.0, "120"), (1.0, "60"), (3.0, "7/8")].map(|(beat, text)| (beat, text.to_owned()))
    );
    assert_eq!(keys(&export), (0..13).map(|eighth| (0.5 * f64::from(eighth), 36)).collect::<Vec<_>>());
}

#[test]
fn convert_makes_a_pattern_of_a_midi_file() {
    let beat = file(&[b"\0\xff\x51\x03\x09\x27\xc0", b"\0\x99\x24\x7f", b"\x66\x26\x33", b"\x54\x2a\x50"]);
    let folder = Folder::new().with("beat.mid", beat).with("text.mid", "not MIDI");
    folder.print("convert beat.mid -o beat.toml");
    let text = String::from_utf8(folder.read("beat.toml")).unwrap();
    for line in ["tempo = 100", "velocity = 51", "nudge = 0.25", "nudge = -0.25"] {
        assert!(text.contains(line), "{text}");
    }
    folder.render("beat.toml --bars 1 --midi-out hits.mid");
    assert_eq!(keys(&folder.read("hits.mid")), keys(&folder.read("beat.mid")));

    folder.print("convert beat.mid --into groove/techno -o techno.toml");
    assert!(folder.render("techno.toml --hit kick") == folder.render("groove/techno --hit kick"));
    let refusal = folder.run("convert text.mid -o beat.toml");
    assert_eq!(
        String::from_utf8(refusal.stderr).unwrap(),
        "squall: text.mid: this is not a Standard MIDI File\n"
    );
    assert_eq!(folder.read("beat.toml"), text.as_bytes());
}

#[test]
fn the_presets_metre_holds_unless_a_file_gives_one() {
    let waltz = "format = 3\nchain = [1, 2]\nsequencer = { song = true, metre = '3/4' }\n\
        pattern.1.kick = { steps = 'x...', rate = '1/4' }\npattern.2.snare = { steps = 'x...', rate = '1/4' }";
    let folder = Folder::new()
        .with("a.toml", waltz)
        .with("none.mid", file(&[UNUSED_KEY]))
        .with("two.mid", file(&[b"\0\xff\x58\x04\x02\x02\x18\x08", UNUSED_KEY]));
    for (options, bar) in [
        ("--seed 1", 3.0),
        ("--set sequencer.metre=7/8", 3.5),
        ("--midi none.mid", 3.0),
        ("--midi two.mid", 2.0),
    ] {
        folder.render(&format!("a.toml --bars 2 {options} --midi-out out.mid"));
        assert_eq!(keys(&folder.read("out.mid")), [(0.0, 36), (bar, 38)], "{options}");
    }
}
