//! Shortest paths by Floyd and Warshall.

use dustcart_core::model::{Distance, Network, Port, Time};

/// Distance, then time: of equally short paths, the quickest is the least.
pub struct Roads(Vec<Vec<Option<(Distance, Time)>>>);

impl Roads {
    pub fn new(network: &Network) -> Self {
        let Network::Graph { ports, links } = network else { panic!("the oracle plans on graphs only") };
        let ports = *ports as usize;
        let mut legs: Vec<Vec<_>> =
            (0..ports).map(|from| (0..ports).map(|to| (from == to).then_some((0, 0))).collect()).collect();
        let shorten = |known: &mut Option<(Distance, Time)>, new| *known = Some(known.map_or(new, |old| old.min(new)));
        for link in links {
            shorten(&mut legs[link.from as usize][link.to as usize], (link.distance.into(), link.time.into()));
        }
        for via in 0..ports {
            for (from, to) in (0..ports).flat_map(|from| (0..ports).map(move |to| (from, to))) {
                if let (Some(first), Some(second)) = (legs[from][via], legs[via][to]) {
                    shorten(&mut legs[from][to], (first.0 + second.0, first.1 + second.1));
                }
            }
        }
        Self(legs)
    }

    pub fn leg(&self, from: Port, to: Port) -> Option<(Distance, Time)> {
        self.0[from as usize][to as usize]
    }
}
