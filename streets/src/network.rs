//! The part of the turn-expanded graph that trucks need between their stops.

use dustcart_core::model::{Link, Network, Port};

use crate::earth::{self, Position};
use crate::graph::{self, Gate, Ports, Spot};
use crate::map::Lane;
use crate::shapes::Shapes;
use crate::snapping::{Place, Roads};

pub struct Compiled {
    pub port_count: u32,
    pub links: Vec<Link>,
    /// Each port's position, and the streets' shapes; `None` if the map has no coordinates.
    pub drawing: Option<(Vec<Position>, Shapes)>,
    /// For each place, the port at which trucks arrive and that from which they go on. A yard's are the same.
    pub ports: Vec<[Port; 2]>,
}

impl Compiled {
    /// Puts `shared` ports in front of its own, and joins some of them to its own at no distance. Several profiles
    /// then have the same numbers for their stops.
    pub fn share(&mut self, shared: u32, joined: impl Iterator<Item = (Port, Port)>) {
        self.port_count += shared;
        self.links.iter_mut().for_each(|link| (link.from, link.to) = (link.from + shared, link.to + shared));
        let both_ways = joined.flat_map(|(stop, own)| [(stop, own + shared), (own + shared, stop)]);
        self.links.extend(both_ways.map(|(from, to)| Link { from, to, distance: 0, time: 0 }));
        self.drawing.iter_mut().for_each(|(_, shapes)| shapes.ports.push_empty_in_front(shared as usize));
    }

    pub fn network(&mut self) -> Network {
        Network::Graph { ports: self.port_count, links: std::mem::take(&mut self.links) }
    }
}

impl Roads<'_> {
    /// Keeps every shortest, or quickest, path between `places`, which start with the `yards`, of which there is one at least.
    pub fn connect(&self, places: &[Place], yards: usize) -> Compiled {
        let gates = places.iter().filter_map(|place| if let Place::Gate(gate) = place { Some(*gate) } else { None });
        let spots = places.iter().filter_map(|place| if let Place::Spot(spot) = place { Some(*spot) } else { None });
        let mut all = Ports::new(self.map, &self.turns, gates.collect(), spots);
        // What follows goes by distance alone.
        let weigh = |links: &mut [Link]| {
            links.iter_mut().filter(|_| self.driving.takes_quickest).for_each(|link| *link = link.swapped())
        };
        weigh(&mut all.links);
        let port = |place: &Place| match *place {
            Place::Spot(spot) => all.at(spot),
            Place::Gate(gate) => all.of_gate(gate),
        };
        let stops: Vec<Port> = places.iter().map(port).collect();
        let hub = self.most_central(&all, &stops);
        let leaving = all.bar_through_traffic(self.map, &self.turns, &stops, yards);
        let ends: Vec<[Port; 2]> = stops.iter().map(|stop| [*stop, *leaving.get(stop).unwrap_or(stop)]).collect();
        let mut reduced = graph::reduce(&all, ends.as_flattened(), hub);
        weigh(&mut reduced.links);
        let ports: Vec<[Port; 2]> = ends.iter().map(|ends| ends.map(|end| reduced.port(end))).collect();
        let drawing =
            self.map.is_drawn().then(|| graph::draw(self.map, &self.turns, &all, &reduced, ports.as_flattened()));
        Compiled { port_count: reduced.chains.len() as u32, links: reduced.links, drawing, ports }
    }

    fn most_central(&self, ports: &Ports, stops: &[Port]) -> Port {
        if !self.map.is_drawn() {
            return stops[0];
        }
        let positions: Vec<Position> = stops.iter().map(|&stop| ports.position(self.map, &self.turns, stop)).collect();
        let middle = earth::middle(&positions);
        let away = positions.iter().map(|&position| earth::metres(middle, position) as u64);
        away.zip(stops).min().map_or(stops[0], |(_, &stop)| stop)
    }

    /// The lane that a truck stands on, unless it is in a yard.
    pub fn lane(&self, place: Place) -> Option<Lane> {
        if let Place::Spot(spot) = place { Some(self.turns.lanes[spot.state as usize]) } else { None }
    }

    /// The map must be drawn.
    pub fn position(&self, place: Place) -> Position {
        match place {
            Place::Gate(gate) => gate.position(self.map),
            Place::Spot(Spot { state, tick }) => self.map.position_at(self.turns.lanes[state as usize], tick),
        }
    }

    /// The junction at a place, or else its street.
    pub fn name(&self, place: Place) -> String {
        match place {
            Place::Gate(Gate::Junction(point)) => self.map.point_name(point),
            Place::Gate(Gate::Street { street, .. }) => self.map.streets[street as usize].id.clone(),
            Place::Spot(Spot { state, tick }) => match self.turns.lanes[state as usize] {
                lane if tick == 0 => self.map.point_name(self.map.tail(lane)),
                lane if tick == self.map.end(lane) => self.map.point_name(self.map.head(lane)),
                lane => self.map.street(lane).id.clone(),
            },
        }
    }
}
