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
        Source = "Source",
        Fm = "FM",
        Glisson = "Glisson",
        Grain = "Grain",
        Mask = "Mask",
        Coupling = "Coupling",
        Travel = "Travel",
        End = "End",
        Pulsaret = "Pulsaret",
        Trains = "Trains",
        Curves = "Curves",
        Transform = "Transform",
        Sequence = "Sequence",
        Choice = "Choice",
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
        Input = "Input",
    }
}

impl Group {
    pub fn title(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The tab that the group's card is under, when a part has too many cards to show at once.
    pub fn tab(self) -> &'static str {
        match self {
            Self::Plate | Self::Ring | Self::Spectrum => "Plate",
            Self::Strike | Self::Wash => "Strike",
            Self::Input | Self::Source | Self::Fm | Self::Glisson | Self::Grain => "Grains",
            Self::Mask | Self::Coupling => "Mask",
            Self::Travel | Self::End => "Travel",
            Self::Pulsaret | Self::Trains => "Pulses",
            Self::Curves => "Curves",
            Self::Transform | Self::Sequence | Self::Choice => "Wavesets",
            Self::Cluster | Self::Trajectory | Self::Chord => "Swarm",
            Self::Playback | Self::Note | Self::Tone | Self::Mix | Self::Play => "Output",
            _ => "Voice",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prominence {
    /// Of a model's main controls, the four of lowest rank get large knobs. The rest stand in their groups.
    Main {
        rank: u8,
    },
    InGroup,
    /// The control has a place of its own in the window, such as a pad or the mixer.
    Separate,
}

/// What a control is for, where code outside its model must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The control shapes the sound.
    Timbre,
    /// A random value would sooner silence the part or put it out of reach than give a new sound.
    Playing,
    /// How far the pitch wheel bends.
    BendRange,
    /// The control chooses the family that a part plays.
    Family,
    /// The control chooses between the models of a family.
    Model,
    /// The control stands for another, and has no value of its own.
    Knob,
    /// The key that a part which is played in tune has in the kit.
    RootNote,
    /// How long a note lasts after its key is let go.
    Release,
    /// The control's first choice makes the part ignore note-offs.
    TriggerMode,
    /// While the control is on, a key that is pressed while another is held takes over its note.
    Legato,
    /// Where playing starts, as a share of the part's first sample.
    SampleStart,
    SampleEnd,
    /// The control stops the recording of the cloud's send.
    Freeze,
    /// While the control is on, the part sounds though none of its keys is held.
    Drone,
    /// How much of the part's bus is convolved.
    Convolution,
    /// The control can make a sample run on between hits.
    NoiseSource,
}

impl Role {
    /// Whether Randomise and Mutate may move such a control.
    pub fn is_randomised(self) -> bool {
        matches!(self, Self::Timbre | Self::Release)
    }
}
