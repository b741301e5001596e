//! Which ways and barriers a refuse truck may pass, in which direction and how fast.

use std::ops::Range;

use super::conditions::{Holds, LOCAL, Passing, Stated, binding};
use crate::map::{Closure, Kerb};
use crate::quantity::Quantity;

/// When a class of road is open, unless the scenario says otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Always,
    /// If a tag lets motor vehicles in.
    IfSigned,
    Never,
}

/// Each class of `highway`, with a truck's speed on it in km/h.
const CLASSES: [(&str, f64, Open); 21] = [
    ("motorway", 80.0, Open::Always),
    ("motorway_link", 45.0, Open::Always),
    ("trunk", 65.0, Open::Always),
    ("trunk_link", 40.0, Open::Always),
    ("primary", 45.0, Open::Always),
    ("primary_link", 30.0, Open::Always),
    ("secondary", 40.0, Open::Always),
    ("secondary_link", 30.0, Open::Always),
    ("tertiary", 35.0, Open::Always),
    ("tertiary_link", 25.0, Open::Always),
    ("unclassified", 30.0, Open::Always),
    ("residential", 25.0, Open::Always),
    ("road", 25.0, Open::Always),
    ("service", 15.0, Open::Always),
    ("living_street", 10.0, Open::Always),
    ("track", 10.0, Open::IfSigned),
    ("pedestrian", 6.0, Open::IfSigned),
    ("busway", 25.0, Open::IfSigned),
    ("footway", 5.0, Open::Never),
    ("cycleway", 5.0, Open::Never),
    ("path", 5.0, Open::Never),
];

const DIRECTIONS: [&str; 2] = [":forward", ":backward"];
/// The most specific first.
const MODES: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const PERMITTING: [&str; 5] = ["yes", "designated", "official", "permissive", "unknown"];
/// Barriers that a crew can open if they are not locked.
const GATES: [&str; 7] = ["gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate", "chain"];
const OPEN_BARRIERS: [&str; 8] =
    ["no", "entrance", "toll_booth", "border_control", "cattle_grid", "height_restrictor", "sally_port", "arch"];

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    /// The value of the key that is made of `parts`.
    pub(super) fn joined(self, parts: &[&str]) -> Option<&'a str> {
        let is_it = |key: &str| parts.iter().try_fold(key, |rest, part| rest.strip_prefix(part)) == Some("");
        self.0.iter().find(|tag| is_it(tag.0)).map(|tag| tag.1)
    }
}

impl Stated<'_> {
    /// Why this closes a way, if `usual` is why a plain tag would.
    pub(super) fn closure(self, usual: Closure) -> Closure {
        match self.condition {
            _ if self.holds == Holds::Sometimes => Closure::Hours,
            sized if sized.contains(['<', '>']) && (sized.contains("weight") || sized.contains("axle")) => {
                Closure::Weight
            }
            sized if sized.contains(['<', '>']) => Closure::Size,
            timed if timed.contains(|letter: char| letter.is_ascii_digit()) => Closure::Hours,
            _ => usual,
        }
    }
}

/// Who may pass, from the most open to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    Open,
    /// Only a truck that has business there.
    Local,
    Closed(Closure),
}

/// How a truck may use one way.
#[derive(Clone, Copy)]
pub struct Passage {
    pub class: &'static str,
    /// Metres a second along the way and against it; `None` where it is closed.
    pub speeds: [Option<f64>; 2],
    /// In each direction.
    pub local: [bool; 2],
    /// Why a direction in which other traffic flows is closed.
    pub closure: Option<Closure>,
    pub kerb: Kerb,
}

impl Passage {
    pub fn is_open(&self) -> bool {
        self.speeds != [None; 2]
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub allow: Vec<&'static str>,
    pub avoid: Vec<&'static str>,
    pub allow_ways: Vec<i64>,
    pub avoid_ways: Vec<i64>,
    pub barriers: Vec<String>,
    pub private: bool,
    /// Weight and axle load in tonnes, then height, width and length in metres.
    pub size: [Option<f64>; 5],
    pub speeds: Vec<(String, f64)>,
    /// When trucks may be out, in minutes from the start of Monday; empty if that is unknown.
    pub work: Vec<Range<u32>>,
}

pub fn road_classes() -> [&'static str; CLASSES.len()] {
    CLASSES.map(|class| class.0)
}

impl<'a> Passing<'a> {
    /// The values of the access keys that bind at some time.
    fn access(self) -> Vec<Stated<'a>> {
        // What bars cars bars trucks too, unless they are excepted; what admits cars says nothing.
        let for_trucks = |stated: Stated<'a>| match (stated.mode, stated.value) {
            ("motorcar", value) if LOCAL.contains(&value) && !self.is_local => Some(stated),
            ("motorcar", value) => matches!(value, "no" | "private").then_some(stated),
            _ => Some(stated),
        };
        let stated = MODES
            .into_iter()
            .flat_map(|mode| self.stated(mode, &[""]).into_iter().map(move |stated| Stated { mode, ..stated }));
        binding(stated.filter_map(for_trucks))
    }

    /// `unsigned` is why the truck is kept out when no tag lets it in, if it is.
    fn refusal(self, unsigned: Option<Closure>, signs: fn(&Stated) -> bool) -> Option<Closure> {
        let permits = |value: &str| {
            PERMITTING.contains(&value)
                || (self.is_local && LOCAL.contains(&value))
                || (self.profile.private && value == "private")
        };
        let (mut refusal, mut decided, mut admitted_at_times) = (None, false, false);
        for stated in self.access() {
            decided = stated.holds == Holds::Always;
            match stated.value.split(';').map(str::trim).any(permits) {
                true if !signs(&stated) => refusal = unsigned.or(refusal),
                true => admitted_at_times = !decided,
                false => refusal = Some(stated.closure(Closure::Access)),
            }
        }
        let refusal = if decided { refusal } else { unsigned.or(refusal) };
        refusal.map(|reason| if admitted_at_times { Closure::Hours } else { reason })
    }

    fn barred_by(self, barrier: &str) -> Option<Closure> {
        let is_gate = GATES.contains(&barrier);
        if is_gate && self.is_too_narrow() {
            return Some(Closure::Size);
        }
        if self.profile.barriers.iter().any(|open| open == barrier) {
            return None;
        }
        let locks = binding(self.stated("locked", &[""]));
        let is_open = match barrier {
            "kerb" => self.tags.get("kerb") != Some("raised"),
            _ if is_gate => locks.iter().any(|lock| lock.holds == Holds::Always && lock.value == "no"),
            _ => OPEN_BARRIERS.contains(&barrier),
        };
        let locked = locks.iter().any(|lock| lock.value == "yes").then_some(Closure::Access);
        locked.or(self.refusal((!is_open).then_some(Closure::Access), |_| true))
    }

    /// Whether traffic flows in this direction at all times.
    fn flows(self, class: &str) -> bool {
        let is_forward = self.direction == ":forward";
        let stated =
            binding(Self { direction: "", ..self }.stated("oneway", &[":hgv", ":motor_vehicle", ":vehicle", ""]));
        let allows = |stated: &Stated| match stated.value {
            "yes" | "true" | "1" => is_forward,
            "-1" | "reverse" => !is_forward,
            other => other != "reversible",
        };
        let implied = class == "motorway" || matches!(self.tags.get("junction"), Some("roundabout" | "circular"));
        stated.iter().all(allows) && (is_forward || !implied || stated.iter().any(|one| one.holds == Holds::Always))
    }
}

impl Profile {
    pub(super) fn passing<'a>(&'a self, tags: Tags<'a>, direction: &'static str) -> Passing<'a> {
        Passing { profile: self, tags, direction, is_local: false }
    }

    /// By its class and tags, one-ways aside. An unknown class is taken for an ordinary road.
    pub fn entry(&self, id: Option<i64>, class: &str, tags: Tags, direction: &'static str) -> Entry {
        let is_listed = |ways: &[i64]| id.is_some_and(|id| ways.contains(&id));
        if is_listed(&self.allow_ways) && !is_listed(&self.avoid_ways) {
            return Entry::Open;
        }
        if is_listed(&self.avoid_ways) || self.avoid.contains(&class) {
            return Entry::Closed(Closure::Avoided);
        }
        if tags.get("impassable") == Some("yes")
            || matches!(tags.get("service"), Some("emergency_access" | "drive-through"))
        {
            return Entry::Closed(Closure::Access);
        }
        let open = CLASSES.iter().find(|known| known.0 == class).map_or(Open::Always, |known| known.2);
        entry(self.passing(tags, direction), |passing| {
            let refusal = match open {
                Open::Always => passing.refusal(None, |_| true),
                _ if self.allow.contains(&class) => {
                    (tags.get("access") == Some("private") && !self.private).then_some(Closure::Access)
                }
                Open::IfSigned => passing.refusal(Some(Closure::Class), |stated| stated.mode != "access"),
                Open::Never => Some(Closure::Class),
            };
            refusal.or_else(|| passing.over_limit()).or(passing.is_too_narrow().then_some(Closure::Size))
        })
    }

    /// `None` if the way is no road at all.
    pub fn passage(&self, id: i64, tags: Tags) -> Option<Passage> {
        let highway = tags.get("highway")?.split(';').next()?;
        let &(class, usual_speed, open) = CLASSES.iter().find(|class| class.0 == highway)?;
        if open == Open::Never && !self.allow.contains(&class) && !self.allow_ways.contains(&id) {
            return None;
        }
        let speed = self.speeds.iter().find(|(name, _)| name == class).map_or(usual_speed / 3.6, |speed| speed.1);
        let entries = DIRECTIONS.map(|direction| {
            self.passing(tags, direction).flows(class).then(|| self.entry(Some(id), class, tags, direction))
        });
        let speeds = [0, 1].map(|index| {
            let limits = ["", ":hgv", DIRECTIONS[index]].into_iter().filter_map(|end| tags.joined(&["maxspeed", end]));
            let limited = limits.flat_map(|text| text.split(';')).filter_map(speed_limit).fold(speed, f64::min);
            matches!(entries[index], Some(Entry::Open | Entry::Local)).then_some(limited)
        });
        let closure = match entries {
            [Some(Entry::Closed(reason)), _] | [_, Some(Entry::Closed(reason))] => Some(reason),
            // Its direction changes with the hour.
            [None, None] => Some(Closure::Hours),
            _ => None,
        };
        let kerb = match class {
            "motorway" | "motorway_link" => Kerb::None,
            "service" | "track" => Kerb::Minor,
            _ if tags.get("tunnel").is_some_and(|tunnel| tunnel != "no") => Kerb::Minor,
            _ => Kerb::Street,
        };
        Some(Passage { class, speeds, local: entries.map(|entry| entry == Some(Entry::Local)), closure, kerb })
    }

    /// Who may pass a node. A gate that the map says nothing of is taken to be locked.
    pub fn through_node(&self, tags: Tags) -> Entry {
        entry(self.passing(tags, ""), |passing| {
            tags.get("barrier").and_then(|barrier| passing.barred_by(barrier)).or_else(|| passing.over_limit())
        })
    }
}

fn entry(passing: Passing, closure: impl Fn(Passing) -> Option<Closure>) -> Entry {
    match closure(passing) {
        None => Entry::Open,
        Some(_) => closure(Passing { is_local: true, ..passing }).map_or(Entry::Local, Entry::Closed),
    }
}

/// Metres a second, if a value of `maxspeed` gives any.
pub fn speed_limit(text: &str) -> Option<f64> {
    match text.trim() {
        "walk" => Some(6.0 / 3.6),
        text if text.ends_with(":urban") => Some(50.0 / 3.6),
        // A zone such as DE:zone30 or DE:zone:30 ends in its limit.
        text => Quantity::new(text.rsplit(':').next()?.trim_start_matches("zone")).speed().ok(),
    }
}
