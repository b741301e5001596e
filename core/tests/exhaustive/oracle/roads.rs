//! Shortest or quickest paths by Floyd and Warshall.

use dustcart_core::model::{Distance, Network, Port, Problem, Time};

type Leg = (Distance, Time);

pub struct Roads(Vec<Vec<Option<Leg>>>);

impl Roads {
    /// For each profile.
    pub fn all(problem: &Problem) -> Vec<Self> {
        [&problem.network]
            .into_iter()
            .chain(&problem.profiles)
            .map(|own| Self::new(own, problem.quickest_paths))
            .collect()
    }

    fn new(network: &Network, is_quickest: bool) -> Self {
        let (ports, links) = match network {
            Network::Graph { ports, links } => (*ports as usize, links),
            Network::Matrix { ports, distances, times } => {
                let legs: Vec<_> =
                    distances.iter().zip(times).map(|(&far, &long)| Some((far.into(), long.into()))).collect();
                return Self(legs.chunks(*ports as usize).map(<[_]>::to_vec).collect());
            }
            Network::Geometry(_) => panic!("the oracle knows no coordinates"),
        };
        let mut legs: Vec<Vec<_>> =
            (0..ports).map(|from| (0..ports).map(|to| (from == to).then_some((0, 0))).collect()).collect();
        let rank = |&(distance, time): &Leg| if is_quickest { (time, distance) } else { (distance, time) };
        let shorten = |known: &mut Option<Leg>, new: Leg| *known = known.iter().copied().chain([new]).min_by_key(rank);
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

    pub fn leg(&self, from: Port, to: Port) -> Option<Leg> {
        self.0[from as usize][to as usize]
    }
}
