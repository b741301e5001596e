//! Shortest paths against Floyd and Warshall's.

use super::*;
use crate::model::TruckType;
use crate::random::Random;
use crate::samples::grid;

fn all_pairs(ports: usize, links: &[Link]) -> Vec<Vec<Option<Leg>>> {
    let shorter = |one: Option<Leg>, other: Option<Leg>| one.into_iter().chain(other).min();
    let mut legs: Vec<Vec<Option<Leg>>> =
        (0..ports).map(|from| (0..ports).map(|to| (from == to).then(Leg::default)).collect()).collect();
    for link in links {
        let leg = &mut legs[link.from as usize][link.to as usize];
        *leg = shorter(*leg, Some(Leg { distance: link.distance.into(), time: link.time.into() }));
    }
    for (via, from, to) in (0..ports.pow(3)).map(|index| (index / ports / ports, index / ports % ports, index % ports))
    {
        legs[from][to] =
            shorter(legs[from][to], legs[from][via].zip(legs[via][to]).map(|(there, onward)| there + onward));
    }
    legs
}

fn check(ports: u32, links: Vec<Link>) {
    let expected = all_pairs(ports as usize, &links);
    let problem =
        Problem::new("", Network::Graph { ports, links: links.clone() }, Vec::new(), vec![TruckType::new("", 0, 1)]);
    let travel = Travel::new(&problem, 0);
    let (rows, columns): (Vec<Port>, Vec<Port>) =
        ((0..ports).step_by(3).collect(), (0..ports).rev().step_by(2).collect());
    let outward = travel.table(&problem, &rows, &columns, Heading::FromRows, Threads::All);
    let inward = travel.table(&problem, &rows, &columns, Heading::ToRows, Threads::One);
    for (row, &from) in rows.iter().enumerate() {
        for (column, &to) in columns.iter().enumerate() {
            let leg = expected[from as usize][to as usize];
            assert_eq!(outward.leg(row, column), leg);
            assert_eq!(inward.leg(row, column), expected[to as usize][from as usize]);
            assert_eq!(travel.leg(&problem, from, to), leg);
            let steps = |path: Vec<Port>| {
                path.windows(2)
                    .fold(Leg::default(), |sum, step| sum + expected[step[0] as usize][step[1] as usize].unwrap())
            };
            assert_eq!(travel.path(from, to).map(steps), leg);
        }
    }
}

fn random_links(ports: usize, count: usize, longest: usize, random: &mut Random) -> Vec<Link> {
    let mut draw = |bound: usize| random.below(bound) as u32;
    (0..count)
        .map(|_| Link { from: draw(ports), to: draw(ports), distance: draw(longest), time: draw(longest) })
        .collect()
}

#[test]
fn street_grids() {
    (0..5).for_each(|seed| check(100, grid(10, &mut Random::new(seed))));
}

#[test]
fn loops_parallel_links_free_links_and_islands() {
    (0..40).for_each(|seed| check(40, random_links(40, 30 + 3 * seed as usize, 4, &mut Random::new(seed))));
}

#[test]
fn a_graph_too_dense_to_contract() {
    check(220, random_links(220, 200_000, 1000, &mut Random::new(1)));
}
