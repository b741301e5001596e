//! Counts a submission's parts before it is parsed. An empty task is two bytes on the wire and a
//! hundred times that in memory, so a limit on bytes alone does not bound memory.

use dustcart_core::model::limits;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};

use crate::Malformed;

/// What is counted, its field numbers from `Submission` down, and the most allowed.
const LIMITS: [(&str, &[u32], usize); 18] = [
    ("tasks", &[1, 6], limits::TASKS),
    ("approaches", &[1, 6, 2], 2 * limits::TASKS),
    ("disposal sites", &[1, 7], limits::SITES),
    ("truck types", &[1, 8], limits::TRUCK_TYPES),
    ("links", &[1, 3, 2], limits::LINKS),
    ("points", &[1, 4, 1], limits::PORTS),
    ("demand scenarios", &[1, 15, 2], limits::SCENARIOS),
    ("routes in the start plan", &[3, 1], limits::TASKS),
    ("stops in the start plan", &[3, 1, 3], 3 * limits::TASKS),
    ("profiles", &[1, 16], limits::PROFILES),
    ("links of profiles", &[1, 16, 1, 2], limits::PROFILES * limits::LINKS),
    ("points of profiles", &[1, 16, 2, 1], limits::PROFILES * limits::PORTS),
    ("fractions", &[1, 18], limits::FRACTIONS),
    ("windows", &[1, 6, 11], limits::WINDOWS * limits::TASKS),
    ("opening hours", &[1, 7, 8], limits::WINDOWS * limits::SITES),
    ("zones", &[1, 19], limits::TASKS),
    ("earlier routes", &[1, 21, 1], limits::TASKS),
    ("earlier stops", &[1, 21, 1, 4], limits::TASKS),
];

pub fn check(submission: &[u8]) -> Result<(), Malformed> {
    for (what, path, limit) in LIMITS {
        let found = count(submission, path).ok_or_else(|| Malformed("the bytes are not a whole Submission".into()))?;
        if found > limit {
            return Err(Malformed(format!("{found} {what} are more than the limit of {limit}")));
        }
    }
    Ok(())
}

fn count(mut message: &[u8], path: &[u32]) -> Option<usize> {
    let Some((&wanted, below)) = path.split_first() else { return Some(1) };
    let mut found = 0;
    while !message.is_empty() {
        let (number, wire_type) = decode_key(&mut message).ok()?;
        if number == wanted && wire_type == WireType::LengthDelimited {
            let length = usize::try_from(decode_varint(&mut message).ok()?).ok()?;
            found += count(message.split_off(..length)?, below)?;
        } else {
            skip_field(wire_type, number, &mut message, DecodeContext::default()).ok()?;
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Message, v1};

    fn many<T: Clone + Default>(count: usize) -> Vec<T> {
        vec![T::default(); count]
    }

    #[test]
    fn each_path_leads_to_the_part_that_it_names() {
        let graph = v1::Problem {
            network: Some(v1::problem::Network::Graph(v1::Graph { ports: 1, links: many(5) })),
            tasks: vec![v1::Task { approaches: many(2), later_windows: many(12), ..Default::default() }],
            sites: vec![v1::Site { later_hours: many(5), ..Default::default() }; 3],
            profiles: [
                v1::profile::Network::Graph(v1::Graph { ports: 1, links: many(9) }),
                v1::profile::Network::Geometry(v1::Geometry { points: many(10), ..Default::default() }),
            ]
            .map(|network| v1::Profile { network: Some(network) })
            .into(),
            fractions: many(11),
            zones: many(13),
            earlier: Some(v1::Earlier {
                routes: vec![v1::EarlierRoute { stops: many(3), ..Default::default() }; 14],
                max_moved: None,
            }),
            trucks: many(4),
            demand: Some(v1::Demand { law: 0, scenarios: many(7) }),
            ..Default::default()
        };
        let network = Some(v1::problem::Network::Geometry(v1::Geometry { points: many(6), ..Default::default() }));
        let start = v1::Plan { routes: vec![v1::Route { stops: many(2), ..Default::default() }; 8] };
        // Protobuf merges messages that follow one another, so the parts of both count.
        let bytes = [(graph, Some(start)), (v1::Problem { network, ..Default::default() }, None)]
            .map(|(problem, start)| v1::Submission { problem: Some(problem), start, ..Default::default() })
            .map(|submission| submission.encode_to_vec())
            .concat();
        assert_eq!(
            LIMITS.map(|(_, path, _)| count(&bytes, path).unwrap()),
            [1, 2, 3, 4, 5, 6, 7, 8, 16, 2, 9, 10, 11, 12, 15, 13, 14, 42]
        );
        assert!(check(&bytes[..bytes.len() - 1]).is_err());
    }

    #[test]
    fn too_many_parts_are_refused_by_name() {
        let problem = Some(v1::Problem { sites: many(65), ..Default::default() });
        let refusal = check(&v1::Submission { problem, ..Default::default() }.encode_to_vec()).unwrap_err();
        assert_eq!(refusal.0, "65 disposal sites are more than the limit of 64");
    }
}
