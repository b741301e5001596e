//! Keeps a route's unloadings in step with its visits: each tips something, and all that is collected gets tipped.

use crate::bits::members;
use crate::model::Fractions;
use crate::travel::{Ends, Instance, Node, visit_of};

/// The shortest way from one port through one of the sites to another, and that site.
#[inline(always)]
pub(in crate::search) fn nearest_site(instance: &Instance, truck: usize, sites: u64, ends: Ends) -> (i64, Node) {
    let (matrices, mut nearest) = (instance.matrices(truck), (i64::MAX, 0));
    for site in members(sites).map(|site| instance.site_node(site)) {
        let through = i64::from(matrices.probe(instance.way(site)).added(ends, 0));
        nearest = if through < nearest.0 { (through, site) } else { nearest };
    }
    nearest
}

/// The ports on either side of the nodes `first..end`.
pub(in crate::search) fn around(
    instance: &Instance,
    truck: usize,
    nodes: &[Node],
    (first, end): (usize, usize),
) -> Ends {
    let exit = first.checked_sub(1).map_or(instance.trucks[truck].depot, |before| instance.way(nodes[before]).exit);
    Ends::new(exit, nodes.get(end).map_or(instance.trucks[truck].home, |&next| instance.way(next).entry))
}

/// Whether [`mend`] could give a route of these visits the unloadings that it needs.
pub(super) fn can_unload(instance: &Instance, truck: usize, open: u64, nodes: &[Node]) -> bool {
    let visits = nodes.iter().filter(|&&node| !instance.is_site(node));
    let fractions = visits.fold(0, |set, &node| set | instance.fractions[visit_of(node)]);
    match instance.has_sites {
        true => members(fractions.into()).all(|fraction| open & instance.sites_for(truck, fraction) != 0),
        false => fractions.count_ones() <= 1 || instance.trucks[truck].compartment_bits > 0,
    }
}

/// Drops the unloadings that tip nothing, moves those at a wrong or closed site, and adds those that are missing.
pub(in crate::search) fn mend(instance: &Instance, truck: usize, open: u64, nodes: &mut Vec<Node>) {
    let (has_compartments, open) = (instance.trucks[truck].compartment_bits > 0, open & instance.trucks[truck].sites);
    let site_for = |fractions: Fractions, nodes: &[Node], positions: (usize, usize)| {
        let sites = members(fractions.into()).fold(0, |all, fraction| all | instance.accepting[fraction]) & open;
        assert_ne!(sites, 0, "a route takes only visits that it can unload");
        nearest_site(instance, truck, sites, around(instance, truck, nodes, positions)).1
    };
    let (mut position, mut aboard): (usize, Fractions) = (0, 0);
    loop {
        let own = nodes.get(position).map_or(0, |&node| instance.fractions[visit_of(node)]);
        match nodes.get(position) {
            Some(&site) if instance.is_site(site) => {
                let wanted = if has_compartments { aboard & own } else { aboard };
                if wanted == 0 {
                    nodes.remove(position);
                    continue;
                }
                if wanted & own == 0 || open >> instance.site_of(site) & 1 == 0 {
                    nodes[position] = site_for(wanted, nodes, (position, position + 1));
                }
                aboard &= !instance.fractions[visit_of(nodes[position])];
            }
            Some(_) if !instance.sorts => {
                aboard = own;
                position += nodes[position + 1..].iter().take_while(|&&node| !instance.is_site(node)).count();
            }
            Some(_) if has_compartments || aboard & !own == 0 => aboard |= own,
            None if aboard == 0 => return,
            _ => {
                nodes.insert(position, site_for(aboard, nodes, (position, position)));
                continue;
            }
        }
        position += 1;
    }
}
