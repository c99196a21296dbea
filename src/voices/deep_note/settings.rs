//! The controls of Deep Note.

use crate::dsp::MAX_OSCILLATORS;
use crate::params::{Control, Group, Role, Scale, Unit, choices, controls};
use crate::voices::common::BEND_RANGE;

choices! {
    pub enum Motion { Glide = "glide", Wander = "wander" }
}

choices! {
    /// What moves the swarm from the cluster to the chord.
    pub enum Timing { Seconds = "seconds", Beats = "beats", Manual = "manual" }
}

choices! {
    pub enum Chord {
        Stack = "stack",
        Held = "held",
        Octaves = "octaves",
        Fifths = "fifths",
        Major = "major",
        Minor = "minor",
        Sus2 = "sus2",
        Sus4 = "sus4",
        Major7 = "major7",
        Minor7 = "minor7",
        Dominant7 = "dominant7",
        Minor9 = "minor9",
        Diminished = "diminished",
        Augmented = "augmented",
    }
}

const CLUSTER: [f32; 2] = [20.0, 8_000.0];

const fn pitch_share(name: &'static str, default: f32) -> Control {
    Control::new(name, Unit::Ratio, Scale::Cubic, [0.0, 0.1], default)
}

controls! {
    pub struct Settings {
        note: u8 = Control::midi_key("Note", 38).group(Group::Chord).role(Role::RootNote).help("The root that the part plays in the kit."),
        bend_range: f32 = BEND_RANGE.group(Group::Chord),
        oscillators: usize = Control::whole("Oscillators", [1, MAX_OSCILLATORS as u32], 30).main(2).help("The size of the swarm, for new notes."),
        motion: Motion = Control::choice("Motion", Motion::NAMES, 1).group(Group::Cluster)
            .help("`glide` heads for the chord at once; `wander` moves about the cluster first, is pulled in, and tightens. For new notes."),
        cluster_low: f32 = Control::hertz("Cluster Low", CLUSTER, 200.0).group(Group::Cluster).help("The bottom of the cluster that the swarm starts in."),
        cluster_high: f32 = Control::hertz("Cluster High", CLUSTER, 400.0).group(Group::Cluster).help("The top of the cluster."),
        wander: f32 = Control::amount("Wander", 0.8).group(Group::Cluster).help("How far each oscillator wanders inside the cluster."),
        wander_rate: f32 = Control::hertz("Wander Rate", [0.05, 20.0], 0.8).group(Group::Cluster).help("How often it changes course."),
        stagger: f32 = Control::seconds("Stagger", [0.0, 30.0], 1.0).group(Group::Cluster).help("The time from the first oscillator's entry to the last's."),
        swell: f32 = Control::amount("Swell", 0.5).group(Group::Cluster).help("How much of the time until the landing the level takes to rise."),
        timing: Timing = Control::choice("Timing", Timing::NAMES, 0).group(Group::Trajectory).help("Whether the glide is timed in seconds, in beats, or by `position`; for new notes."),
        land_time: f32 = Control::seconds("Land Time", [0.05, 120.0], 7.0).main(1).help("When the swarm lands, in seconds."),
        land_beats: usize = Control::whole("Land Beats", [1, 256], 16).group(Group::Trajectory).help("When it lands, in beats: on the nearest beat, or the nearest downbeat for whole bars."),
        position: f32 = Control::amount("Position", 0.0).group(Group::Trajectory).main(5).help("From the cluster to the chord, when the timing is manual."),
        land_spread: f32 = Control::seconds("Land Spread", [0.0, 10.0], 0.25).group(Group::Trajectory).help("How much earlier than the rest an oscillator may land."),
        curve: f32 = Control::bipolar("Curve", 0.0).group(Group::Trajectory).help("Below zero the glide is fastest at its start; above zero, at its end."),
        chord: Chord = Control::choice("Chord", Chord::NAMES, 0).group(Group::Chord).help("Where it lands: the original stack, the keys being held, or a named chord."),
        custom_chord: bool = Control::switch("Custom Chord", false).group(Group::Chord).help("Lands on the typed pitches in place of that chord."),
        octaves: usize = Control::whole("Octaves", [1, 6], 3).group(Group::Chord).help("How many octaves a held or named chord is doubled over."),
        chord_glide: f32 = Control::seconds("Chord Glide", [0.01, 20.0], 0.6).group(Group::Chord).help("How long the swarm takes to follow a change of chord."),
        detune: f32 = pitch_share("Detune", 0.005).main(4).help("How far from its note each oscillator may land."),
        drift: f32 = pitch_share("Drift", 0.006).group(Group::Chord).help("How far each goes on drifting."),
        brightness: f32 = Control::bipolar("Brightness", 0.2).main(3).help("Tilts the tone, from dark to bright."),
        width: f32 = Control::amount("Width", 0.8).group(Group::Chord).help("The stereo width."),
        hold: f32 = Control::seconds("Hold", [0.0, 3_600.0], 5.0).group(Group::Trajectory).role(Role::Playing).help("How long the chord stays while its key is down."),
        fade: f32 = Control::seconds("Fade", [0.01, 60.0], 4.0).group(Group::Trajectory).role(Role::Release).help("How long it takes to fade, after the hold or when the key is let go."),
    }
}
