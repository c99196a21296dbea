//! The words by which packs name their drums. A `*` stands for any letters, and a word also matches two that stand side
//! by side, as `bassdrum` does "Bass Drum".

use crate::kit::DrumKind;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Drum(DrumKind),
    /// A hi-hat or a cymbal, which other words or its sound must tell apart.
    Hat,
    Cymbal,
    PedalHat,
    SideStick,
    China,
    Splash,
    /// An instrument of General MIDI's percussion, by its keys for a plain, a low and a muted one.
    Percussion([u8; 3]),
    /// Something that is no drum of the kit.
    Other,
}

pub struct Entry {
    pub meaning: Meaning,
    pub words: &'static str,
    /// The words that often mean something else, so that the sound must agree.
    pub doubtful_words: &'static str,
}

const fn entry(meaning: Meaning, words: &'static str, doubtful_words: &'static str) -> Entry {
    Entry { meaning, words, doubtful_words }
}

const fn percussion(keys: [u8; 3], words: &'static str, doubtful_words: &'static str) -> Entry {
    entry(Meaning::Percussion(keys), words, doubtful_words)
}

/// Where two entries match one word, the first counts. The percussion is in order of how often it is played.
#[rustfmt::skip]
pub const ENTRIES: &[Entry] = &[
    entry(Meaning::SideStick, "*sidestick* *sidestk* sstick xstick *crossstick* *crosstick* sidestik *rimsh* rim rims rimclick rimclik rs baqueta", "rim* *rim stick stk ss rm side aro"),
    entry(Meaning::Drum(DrumKind::Kick), "*kick* *bassdr* *basedrum* *bassdum* bdrum* kdrum* kik* kck kic kk bd bds bdr bassd bombo* bumbo* grossecaisse grancassa cassa", "bd* *bd *kik kd bt k bass bas thump thud boom stomp"),
    entry(Meaning::Drum(DrumKind::Snare), "*snar* *snr* sdrum* sd sn sna sds snrs caixa* caja caisseclaire rullante redoblante tarola redoble", "sd* *sd sn* st s tambor"),
    entry(Meaning::Drum(DrumKind::Clap), "*clap* *clp* cp klap palmas", "snap snaps fingersnap*"),
    entry(Meaning::PedalHat, "phh hhp hhpd hhped* hhf pedhh", "ph pedal foot chick"),
    entry(Meaning::Hat, "*hihat* *hhat* *highhat* *hithat* hat hats *hatclo* *hatop* *closedhat* *closehat* *openhat* clhat* ophat* chat ohat hatc hato hatcl foothat pedalhat halfhat hh hh* *hh ch oh cht oht clh oph charleston charley charles chimbal chimbau", "hat* *hat hc ho closed close open"),
    entry(Meaning::China, "*china* chinese*", ""),
    entry(Meaning::Splash, "*splash* spl", ""),
    entry(Meaning::Drum(DrumKind::Crash), "*crash* *crsh* cr crs csh* ataque", "cc"),
    entry(Meaning::Drum(DrumKind::Ride), "ride* *ride rid rd conducao", "rc"),
    entry(Meaning::Drum(DrumKind::Tom), "tom toms tomtom* tomb* toml* tomh* tomm tommid* tomf* *hitom* *hightom* *lotom* *lowtom* *midtom* *floortom* *racktom* ftom ltom mtom htom floor lt mt ht ft", "tom* *tom rack"),
    percussion([56; 3], "*cowb* cowbell* cb cencerro", "cow"),
    percussion([82; 3], "*shake* shak shk* shkr", "sh egg"),
    percussion([54; 3], "*tambour* *tamborin* *tambur* tamb tambo tmb pandeir* pandereta", "tb tam"),
    percussion([63, 64, 62], "*conga* cong cga tumba quinto", "lc mc"),
    percussion([60, 61, 60], "*bongo*", ""),
    percussion([75; 3], "*clave* clav clv", "cl"),
    percussion([70; 3], "*marac* *marrac*", "ma"),
    percussion([69; 3], "*cabas* *cabass*", "cab"),
    percussion([76, 77, 76], "*woodbl* block wb", "wood"),
    percussion([67, 68, 67], "*agog*", ""),
    percussion([65, 66, 65], "*timbal* timb", ""),
    percussion([81, 81, 80], "*triang*", "tri"),
    percussion([73, 74, 73], "*guiro* *quiro*", ""),
    percussion([85; 3], "*castanet*", ""),
    percussion([58; 3], "*vibraslap* quijada", ""),
    percussion([79, 79, 78], "*cuica*", ""),
    percussion([71, 72, 71], "*whistl*", ""),
    percussion([87, 87, 86], "*surdo*", ""),
    percussion([83; 3], "*jingle* *sleigh*", ""),
    percussion([84; 3], "belltree chimes", ""),
    entry(Meaning::Cymbal, "*cymb* cym cyms cy becken prato* platillo* plato piatto piatti", "*cym"),
    entry(Meaning::Other, "", "perc* fx sfx vox vocal* voice* synth* stab* chord* pad piano guitar* gtr keys riser* sweep* impact* ambi* scratch* zap* laser* bell* gong* tabla* timpani* metronome*"),
];

pub const OPEN: &str =
    "*open* op opn o oh oht oph* ohh* *ohh hho* ophat* ohat hato *hatop* ho abierto aberto ouvert offen";
pub const CLOSED: &str = "*clos* cl cls clsd cld c ch cht chh* clh* hhc* chat hatc hatcl hc tight cerrado fechado ferme geschlossen zu";
pub const HALF_OPEN: &str = "*half* *semi* loose swish hohh hchh";
pub const PEDAL: &str = "*pedal* *foot* ped pd pdl chick stomp";
pub const BELL: &str = "*bell* cup bl";
pub const RIM: &str = "*rim* rs";
pub const LOW: &str = "lo low* *low l lc large big long tumba";
pub const MUTED: &str = "mute* *muted slap closed";

/// A file with one of these is a loop, and so is one that has a word of the next list and names no drum.
pub const LOOP: &str = "*loop* lp";
pub const LIKELY_LOOP: &str = "*bpm* groove* fill fills break breaks breakbeat* preview demo";

/// A drum with one of these in its name is not the first choice: it is played in an unusual way, has an effect, or is
/// heard through a distant microphone.
pub const UNUSUAL: &str = "rev revers* *roll* *flam* drag buzz* swell* fx brush* ghost mute* choke* grab stop edge rim* \
    *bell* shank off *bottom* btm under butt* room amb* overhead* ohl ohr bleed far distant dist distort* crush* gated \
    reverb* verb echo delay sub alt hchh openclosed*";

/// The words for toms, from the lowest to the highest.
pub const HEIGHTS: [&str; 4] = [
    "floor* ft ftom",
    "lo low* lotom* l lt ltom toml large big",
    "mid* med medium m mt mtom tomm",
    "hi high* hitom* h ht htom tomh small",
];

/// The letters before the number of a velocity layer or a round robin, and the words for a force.
pub const FORCE_PREFIXES: &str = "v vel velo velocity vl dyn layer";
pub const ROUND_PREFIXES: &str = "rr r take round seq";
/// The words for forces, from the softest to the hardest.
pub const FORCES: [&str; 7] = [
    "ppp softest ghost",
    "pp",
    "p soft quiet light",
    "mp med medium normal",
    "mf",
    "f hard loud heavy accent",
    "ff fff hardest loudest",
];
