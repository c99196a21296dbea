//! What a control's declaration says about showing and using it, besides its values.

use super::choices;

choices! {
    /// The card that a control stands on, with its title. Cards are shown in this order.
    #[derive(Eq, PartialOrd, Ord)]
    pub enum Group {
        Pitch = "Pitch",
        Attack = "Attack",
        Body = "Body",
        Ripple = "Ripple",
        Head = "Head",
        Wires = "Wires",
        Bursts = "Bursts",
        Envelope = "Envelope",
        Metal = "Metal",
        Stereo = "Stereo",
        Plate = "Plate",
        Ring = "Ring",
        Spectrum = "Spectrum",
        Strike = "Strike",
        Wash = "Wash",
        Grain = "Grain",
        Mask = "Mask",
        Travel = "Travel",
        End = "End",
        Source = "Source",
        Coupling = "Coupling",
        Pulsaret = "Pulsaret",
        Curves = "Curves",
        Trains = "Trains",
        Transform = "Transform",
        Sequence = "Sequence",
        Cluster = "Cluster",
        Trajectory = "Trajectory",
        Chord = "Chord",
        Playback = "Playback",
        Shape = "Shape",
        Note = "Note",
        More = "More",
        Tone = "Tone",
        Mix = "Mix",
        Play = "Play",
        Equaliser = "EQ",
        Effects = "Effects",
        Reverb = "Reverb",
        Gated = "Gated",
        Delay = "Delay",
        Duck = "Duck",
        Compressor = "Compressor",
        Output = "Output",
    }
}

impl Group {
    pub fn title(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prominence {
    /// Of a model's main controls, the four of lowest rank get large knobs. The rest stand in their groups.
    Main {
        rank: u8,
    },
    InGroup,
    /// It has a place of its own in the window, such as a pad or the mixer.
    Separate,
}

/// What a control is for, where code outside its model must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It shapes the sound.
    Timbre,
    /// A random value would sooner silence the part or put it out of reach than give a new sound.
    Playing,
    /// It chooses between the models of a part.
    Model,
    /// The key that a part which is played in tune has in the kit.
    RootNote,
    /// How long a note lasts after its key is let go.
    Release,
    /// Its first choice makes the part ignore note-offs.
    TriggerMode,
    /// With it on, a key that is pressed while another is held takes over its note.
    Legato,
    /// Where playing starts, as a share of the part's first sample.
    SampleStart,
    SampleEnd,
    /// It stops the recording of the cloud's send.
    Freeze,
}

impl Role {
    /// Whether Randomise and Mutate may move such a control.
    pub fn is_randomised(self) -> bool {
        matches!(self, Self::Timbre | Self::Release)
    }
}
