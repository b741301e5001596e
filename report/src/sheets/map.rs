//! The map of one trip as SVG, in black and greys. A unit is a fifth of a millimetre on paper.

use std::collections::HashSet;
use std::fmt::{Result, Write};

use dustcart_formats::annotations::Position;
use dustcart_streets::earth::{METRES_PER_DEGREE, between, narrowing};

use super::labels::{Room, Spot, Use};
use super::{Halt, length, text};
use crate::Results;
use crate::itinerary::{Action, Itinerary};

const WIDTH: f64 = 930.0;
/// The height follows the trip's shape, from a quarter to over half of the page.
const HEIGHTS: [f64; 2] = [360.0, 800.0];
/// Around the stops, for their numbers.
const MARGIN: f64 = 55.0;
/// A few stops close together still get a neighbourhood around them.
const LEAST_METRES: f64 = 250.0;
/// More would print as a grey wash and make the file large, so the furthest from the route go.
const MOST_STREETS: usize = 1500;
const ARROW_GAP: f64 = 70.0;
/// Successive stops within this distance share a label, such as "12–15".
const HUDDLE: f64 = 12.0;
/// Lines keep to the right by this much, so that a street driven both ways shows both.
const KEEP_ASIDE: f64 = 1.8;

/// The streets behind the routes, each with its south-western and north-eastern corner.
pub(super) struct Backdrop {
    corners: Vec<[Position; 2]>,
    streets: Vec<Vec<Position>>,
}

impl Backdrop {
    pub fn new(streets: Vec<Vec<Position>>) -> Self {
        Self { corners: streets.iter().map(|street| corners(street)).collect(), streets }
    }
}

fn corners(points: &[Position]) -> [Position; 2] {
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
    };
    [extreme(f64::min), extreme(f64::max)]
}

fn apart(a: Spot, b: Spot) -> f64 {
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}

/// The point so far from `from` towards `to`, and so far to the right of that line.
fn towards(from: Spot, to: Spot, ahead: f64, aside: f64) -> Spot {
    let [x, y] = [0, 1].map(|axis| (to[axis] - from[axis]) / apart(from, to).max(1e-9));
    [from[0] + x * ahead - y * aside, from[1] + y * ahead + x * aside]
}

fn outline([x, y]: Spot, half: Spot) -> [Spot; 5] {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
    corners.map(|[right, down]| [x + right * half[0], y + down * half[1]])
}

struct Frame {
    middle: Position,
    /// Units to a degree of each coordinate.
    scale: [f64; 2],
    size: Spot,
}

impl Frame {
    fn around(points: &[Position]) -> Self {
        let [low, high] = corners(points);
        let middle = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        let degree = [narrowing(middle[1]) * METRES_PER_DEGREE, METRES_PER_DEGREE];
        let metres = [0, 1].map(|axis| ((high[axis] - low[axis]) * degree[axis]).max(LEAST_METRES));
        let scale = ((WIDTH - 2.0 * MARGIN) / metres[0]).min((HEIGHTS[1] - 2.0 * MARGIN) / metres[1]);
        let height = (metres[1] * scale + 2.0 * MARGIN).max(HEIGHTS[0]).round();
        Self { middle, scale: [degree[0] * scale, -degree[1] * scale], size: [WIDTH, height] }
    }

    fn spot(&self, position: Position) -> Spot {
        [0, 1].map(|axis| (position[axis] - self.middle[axis]) * self.scale[axis] + self.size[axis] / 2.0)
    }

    /// Whether the box with these corners reaches onto the map.
    fn meets(&self, a: Spot, b: Spot) -> bool {
        (0..2).all(|axis| a[axis].max(b[axis]) >= 0.0 && a[axis].min(b[axis]) <= self.size[axis])
    }

    /// Without the bends that are too small to see.
    fn line(&self, positions: &[Position]) -> Vec<Spot> {
        let mut line: Vec<Spot> = Vec::new();
        for (index, spot) in positions.iter().map(|&position| self.spot(position)).enumerate() {
            if index + 1 == positions.len() || line.last().is_none_or(|&last| apart(last, spot) >= 4.0) {
                line.push(spot);
            }
        }
        line
    }
}

/// Path data in whole units, each from the point before, which is short.
#[derive(Default)]
struct Path {
    data: String,
    at: [i64; 2],
}

impl Path {
    fn add(&mut self, frame: &Frame, line: &[Spot]) -> Result {
        let mut is_drawing = false;
        for pair in line.windows(2).filter(|pair| frame.meets(pair[0], pair[1])) {
            let [from, to] = [pair[0], pair[1]].map(|spot| spot.map(|part| part.round() as i64));
            if !is_drawing || from != self.at {
                write!(self.data, "m{} {}", from[0] - self.at[0], from[1] - self.at[1])?;
            }
            write!(self.data, " {} {}", to[0] - from[0], to[1] - from[1])?;
            (self.at, is_drawing) = (to, true);
        }
        Ok(())
    }

    fn write(&self, page: &mut String, attributes: &str) -> Result {
        match self.data.is_empty() {
            true => Ok(()),
            false => writeln!(page, "<path {attributes} d=\"{}\"/>", self.data.replace(" -", "-")),
        }
    }
}

struct Map<'a> {
    page: &'a mut String,
    frame: Frame,
    room: Room,
}

/// Shows the trip's stops. The ways to and from them run off the map where the yards are far.
pub(super) fn draw(
    page: &mut String,
    results: Results<'_>,
    itinerary: &Itinerary,
    trip: &[Halt],
    backdrop: &Backdrop,
) -> Result {
    let line = |halt: &Halt| &itinerary.lines[halt.visits[0].place];
    let is_stop = |halt: &Halt| halt.visits[0].action == Action::Collect;
    let (Some(first), Some(last)) = (trip.iter().position(is_stop), trip.iter().rposition(is_stop)) else {
        return Ok(());
    };
    let served: Vec<Vec<Position>> = trip.iter().map(|halt| halt.way.served_line()).collect();
    let stop = |(halt, street): (&Halt, &Vec<Position>)| {
        let middle = street.last().map(|_| between(street[(street.len() - 1) / 2], street[street.len() / 2], 0.5));
        halt.visits[0].stop.zip(middle.or(halt.visits[0].position))
    };
    let stops: Vec<(usize, Position)> = trip.iter().zip(&served).filter_map(stop).collect();
    let joined = |halts: &[Halt]| -> Vec<Position> { halts.iter().flat_map(line).copied().collect() };
    let parts = [&trip[..=first], &trip[first + 1..=last], &trip[last + 1..]].map(joined);
    let frame = Frame::around(
        &stops.iter().map(|stop| stop.1).chain(parts[1].iter().chain(&served[first]).copied()).collect::<Vec<_>>(),
    );
    let lines = parts.map(|part| frame.line(&part));
    writeln!(page, "<svg viewBox=\"0 0 {WIDTH} {}\">", frame.size[1])?;

    let mut map = Map { page, room: Room::new(frame.size), frame };
    map.streets(backdrop, &lines)?;
    map.served(&served)?;
    map.route(&lines)?;
    map.scale()?;
    let before =
        itinerary.visits.iter().rfind(|visit| visit.trip < trip[0].visits[0].trip && visit.action == Action::Unload);
    let yards = [before.unwrap_or(&itinerary.visits[0])].into_iter().chain(trip.iter().map(|halt| &halt.visits[0]));
    let yards = yards.filter(|visit| visit.stop.is_none());
    let yards = yards.filter_map(|visit| Some((if visit.id.is_empty() { "Depot" } else { visit.id }, visit.position?)));
    map.marks(&stops, yards.collect())?;
    map.street_names(trip)?;
    let straight =
        if results.annotations.streets.is_none() { " Lines are straight, and show only the order." } else { "" };
    let band = if served.iter().all(Vec::is_empty) { "" } else { "Dark band: collect. " };
    let credit = results.annotations.credit.as_deref().map(|credit| format!(" Map: {}", text(credit)));
    writeln!(
        page,
        "</svg><figcaption>Solid: from stop to stop. Dashed: to the first stop and from the last. {band}North is up.{straight}{}</figcaption>",
        credit.unwrap_or_default()
    )
}

impl Map<'_> {
    fn streets(&mut self, backdrop: &Backdrop, route: &[Vec<Spot>]) -> Result {
        const BLOCK: f64 = 20.0;
        let frame = &self.frame;
        let all =
            backdrop.corners.iter().map(|corners| corners.map(|corner| frame.spot(corner))).zip(&backdrop.streets);
        let mut shown: Vec<_> = all.filter(|&([a, b], _)| frame.meets(a, b) && apart(a, b) >= 1.0).collect();
        if shown.len() > MOST_STREETS {
            let block = |spot: Spot| spot.map(|part| (part / BLOCK) as i32);
            let mut passed: Vec<[i32; 2]> =
                route.iter().flatten().filter(|&&spot| frame.meets(spot, spot)).map(|&spot| block(spot)).collect();
            passed.sort_unstable();
            passed.dedup();
            shown.sort_by_cached_key(|&([a, b], _)| {
                let [x, y] = block([a[0].midpoint(b[0]), a[1].midpoint(b[1])]).map(i64::from);
                passed.iter().map(|own| (i64::from(own[0]) - x).pow(2) + (i64::from(own[1]) - y).pow(2)).min()
            });
            shown.truncate(MOST_STREETS);
        }
        let mut path = Path::default();
        shown.iter().try_for_each(|(_, street)| path.add(frame, &frame.line(street)))?;
        let width = (7.0 * frame.scale[1].abs() / METRES_PER_DEGREE).clamp(1.5, 9.0);
        path.write(self.page, &format!("stroke=\"#c4c4c4\" stroke-width=\"{width:.1}\""))
    }

    fn served(&mut self, streets: &[Vec<Position>]) -> Result {
        let mut path = Path::default();
        streets.iter().try_for_each(|street| path.add(&self.frame, &self.frame.line(street)))?;
        path.write(self.page, r##"stroke="#909090" stroke-width="15" stroke-linecap="butt""##)
    }

    /// The way in, the way from stop to stop, and the way out.
    fn route(&mut self, lines: &[Vec<Spot>; 3]) -> Result {
        let [mut dashed, mut solid, mut arrows] = [(); 3].map(|()| Path::default());
        for (part, line) in lines.iter().enumerate() {
            let mut line = line.clone();
            line.dedup_by(|next, last| apart(*last, *next) < 0.5);
            let aside = |index: usize| {
                let (before, after) = (line[index.saturating_sub(1)], line[(index + 1).min(line.len() - 1)]);
                let shifted = towards(before, after, 0.0, KEEP_ASIDE);
                [0, 1].map(|axis| line[index][axis] + shifted[axis] - before[axis])
            };
            let line: Vec<Spot> = (0..line.len()).map(aside).collect();
            if part == 1 { &mut solid } else { &mut dashed }.add(&self.frame, &line)?;
            let mut since = ARROW_GAP / 2.0;
            for pair in line.windows(2).filter(|pair| self.frame.meets(pair[0], pair[1])) {
                let (at, reach) = (|ahead, aside| towards(pair[0], pair[1], ahead, aside), apart(pair[0], pair[1]));
                for ahead in (0..=reach as usize / 4).map(|step| 4.0 * step as f64) {
                    self.room.mark(at(ahead, 0.0), [0.0; 2], Use::Line);
                    since += (reach - ahead).min(4.0);
                    if since >= ARROW_GAP && self.room.fits(at(ahead, 0.0), [5.0; 2], Use::Line) {
                        let head = [at(ahead - 5.0, -5.0), at(ahead + 7.0, 0.0), at(ahead - 5.0, 5.0)];
                        arrows.add(&self.frame, &head)?;
                        self.room.mark(at(ahead, 0.0), [3.0; 2], Use::Taken);
                        since = 0.0;
                    }
                }
            }
        }
        dashed.write(self.page, r##"stroke="#555" stroke-width="1.8" stroke-dasharray="6 6""##)?;
        solid.write(self.page, r##"stroke="#000" stroke-width="2.2""##)?;
        arrows.write(self.page, r##"fill="#000""##)
    }

    fn scale(&mut self) -> Result {
        let per_metre = self.frame.scale[1].abs() / METRES_PER_DEGREE;
        let round = (1..7).flat_map(|power| [1, 2, 5].map(|digit| f64::from(digit * 10_i32.pow(power))));
        let metres = round.take_while(|metres| metres * per_metre <= 170.0).last().unwrap_or(10.0);
        let (width, bottom) = ((metres * per_metre).round(), self.frame.size[1] - 8.0);
        self.room.mark([12.0 + width / 2.0, bottom - 10.0], [width / 2.0 + 4.0, 12.0], Use::Taken);
        writeln!(
            self.page,
            r##"<path fill="#fff" d="M8 {bottom}v-22h{}v25H8"/><path stroke="#000" stroke-width="2" d="M12 {bottom}v-6 6h{width}v-6"/><text x="{}" y="{}">{}</text>"##,
            width + 8.0,
            12.0 + width / 2.0,
            bottom - 6.0,
            length(metres)
        )
    }

    /// Each label is tied to its mark by a thin line.
    fn marks(&mut self, stops: &[(usize, Position)], mut yards: Vec<(&str, Position)>) -> Result {
        let [mut dots, mut squares, mut ties, mut boxes] = [(); 4].map(|()| Path::default());
        let mut labels: Vec<(Spot, [usize; 2])> = Vec::new();
        for &(number, position) in stops {
            let spot = self.frame.spot(position);
            dots.add(&self.frame, &[spot; 2])?;
            self.room.mark(spot, [3.0; 2], Use::Taken);
            match labels.last_mut() {
                Some((first, [_, last])) if apart(*first, spot) < HUDDLE => *last = number,
                _ => labels.push((spot, [number; 2])),
            }
        }
        let words =
            |[first, last]: [usize; 2]| if first < last { format!("{first}–{last}") } else { first.to_string() };
        let mut labels: Vec<(Spot, String)> = labels.into_iter().map(|(spot, range)| (spot, words(range))).collect();
        let mut seen = HashSet::new();
        yards.retain(|&(name, position)| seen.insert((name, position.map(f64::to_bits))));
        for (name, spot) in yards.into_iter().map(|(name, position)| (name, self.frame.spot(position))) {
            if self.frame.meets(spot, spot) {
                squares.add(&self.frame, &outline(spot, [7.0; 2]))?;
                self.room.mark(spot, [7.0; 2], Use::Taken);
                labels.push((spot, name.chars().take(30).collect()));
            }
        }
        let mut texts = String::new();
        for (spot, words) in labels {
            let half = [4.0 * words.chars().count() as f64 + 3.0, 8.0];
            let Some([x, y]) = self.room.place(spot, half).map(|middle| middle.map(f64::round)) else { continue };
            ties.add(&self.frame, &[spot, [x, y]])?;
            boxes.add(&self.frame, &outline([x, y], half))?;
            write!(texts, r#"<text x="{x}" y="{}">{}</text>"#, y + 5.0, text(&words))?;
        }
        ties.write(self.page, r##"stroke="#000" stroke-width=".8""##)?;
        squares.write(self.page, r##"fill="#000""##)?;
        dots.write(self.page, r##"stroke="#000" stroke-width="9""##)?;
        dots.write(self.page, r##"stroke="#fff" stroke-width="5""##)?;
        boxes.write(self.page, r##"stroke="#000" stroke-width=".8" fill="#fff""##)?;
        writeln!(self.page, "{texts}")
    }

    /// Names each street that is driven once, beside its longest stretch that has room.
    fn street_names(&mut self, trip: &[Halt]) -> Result {
        let mut stretches: Vec<(&str, Spot, Spot)> = Vec::new();
        for step in trip.iter().flat_map(|halt| &halt.way.steps) {
            let (Some(name), [from, to]) = (step.street, step.ends.map(|end| self.frame.spot(end))) else { continue };
            let is_straight = |start: Spot| apart(start, from) + apart(from, to) < apart(start, to) + 0.3;
            match stretches.last_mut() {
                Some((last, start, end)) if *last == name && is_straight(*start) => *end = to,
                _ => stretches.push((name, from, to)),
            }
        }
        stretches.sort_by(|a, b| apart(b.1, b.2).total_cmp(&apart(a.1, a.2)));
        let mut named = HashSet::new();
        self.page.push_str("<g class=\"names\">");
        for (name, from, to) in stretches {
            let (reach, half) = (apart(from, to), 3.0 * name.chars().count() as f64);
            let (from, to) = if from[0] <= to[0] { (from, to) } else { (to, from) };
            let cover = |(share, aside): (f64, f64)| {
                let along = (0..=(half / 3.0) as usize).map(move |step| share * reach - half + 6.0 * step as f64);
                along.map(move |ahead| towards(from, to, ahead, aside))
            };
            if reach < half || named.contains(name) {
                continue;
            }
            let mut places = [0.5, 0.3, 0.7].into_iter().flat_map(|share| [(share, -14.0), (share, 14.0)]);
            let is_free = |&place: &_| cover(place).all(|spot| self.room.fits(spot, [3.0; 2], Use::Free));
            let Some((share, aside)) = places.find(is_free) else { continue };
            cover((share, aside)).for_each(|spot| self.room.mark(spot, [4.0; 2], Use::Taken));
            named.insert(name);
            let [x, y] = towards(from, to, share * reach, aside + 4.0);
            let turn = libm::atan2(to[1] - from[1], to[0] - from[0]).to_degrees();
            write!(self.page, r#"<text transform="translate({x:.0} {y:.0})rotate({turn:.0})">{}</text>"#, text(name))?;
        }
        writeln!(self.page, "</g>")
    }
}
