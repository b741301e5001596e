//! Reads `.osm.pbf`, a few blocks at a time side by side.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use dustcart_streets::earth::is_on_earth;
use dustcart_streets::osm::{Extract, Member, Profile, Tags};
use flate2::read::ZlibDecoder;
use prost::Message;
use rayon::prelude::*;

use super::damaged;
use super::messages::{Blob, BlobHeader, Block, DenseNodes, Node, Relation, Way, each_part};
use crate::InputError;
use crate::notation::shortened;

/// Enough blocks to keep the cores busy, and few enough to stop soon after [`MAX_NODES`].
const BATCH: usize = 16;
/// More than any city has; they take 800 MB.
const MAX_NODES: usize = 50_000_000;
/// The format's own limit.
const MAX_BLOCK_BYTES: u64 = 32 << 20;
/// Room for [`MAX_NODES`] and their streets. A small file can unpack to far more.
const MAX_KEPT_BYTES: usize = 3 << 29;
/// Of a block's strings, and of an element's tags: far more than any map has.
const MAX_LISTED: usize = 1 << 21;
/// OpenStreetMap allows 255 characters. Any number of elements may refer to a string, so a longer one is cut.
const MAX_STRING_BYTES: usize = 1024;
const CUT_IT: &str = "cut the city out of it, for example with osmium extract";
const MALFORMED: &str = "a block is malformed";

pub(super) fn read(path: &Path, mut bytes: &[u8], profiles: &[Profile]) -> Result<Extract, InputError> {
    let (mut extract, kept) = (Extract::default(), AtomicUsize::new(0));
    while !bytes.is_empty() {
        let mut batch = Vec::new();
        while batch.len() < BATCH && !bytes.is_empty() {
            batch.push(next_blob(&mut bytes).ok_or_else(|| damaged(path, "a block is incomplete"))?);
        }
        for part in batch.par_iter().map(|(kind, blob)| decode(path, kind, blob, profiles, &kept)).collect::<Vec<_>>() {
            extract.append(part?);
        }
        if extract.node_count() > MAX_NODES {
            return Err(InputError::in_file(path, format!("has over {MAX_NODES} nodes; {CUT_IT}")));
        }
    }
    Ok(extract)
}

/// Takes a block's kind and its packed bytes off the front of the file.
fn next_blob<'a>(bytes: &mut &'a [u8]) -> Option<(String, &'a [u8])> {
    let length = u32::from_be_bytes(bytes.split_off(..4)?.try_into().ok()?);
    let header = BlobHeader::decode(bytes.split_off(..length as usize)?).ok()?;
    Some((header.kind, bytes.split_off(..header.size as usize)?))
}

/// `kept` counts the bytes that are kept of all blocks.
fn decode(
    path: &Path,
    kind: &str,
    blob: &[u8],
    profiles: &[Profile],
    kept: &AtomicUsize,
) -> Result<Extract, InputError> {
    match kind {
        "OSMData" => elements(&unpack(path, blob)?, profiles, kept).ok_or_else(|| match kept.load(Ordering::Relaxed) {
            ..=MAX_KEPT_BYTES => damaged(path, MALFORMED),
            _ => InputError::in_file(path, format!("would take over 1.5 GB of memory; {CUT_IT}")),
        }),
        "OSMHeader" => {
            let (header, mut unknown) = (unpack(path, blob)?, None);
            let read = each_part(&header, |field, feature| {
                // Field 4 lists the features that a reader must have.
                unknown = unknown
                    .or((field == 4 && !matches!(feature, b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays"))
                        .then_some(feature));
                Some(())
            });
            match unknown.map(|feature| shortened(&String::from_utf8_lossy(feature))) {
                Some(feature) => Err(InputError::in_file(path, format!("needs {feature}; use a plain extract"))),
                None => read.map(|()| Extract::default()).ok_or_else(|| damaged(path, MALFORMED)),
            }
        }
        _ => Ok(Extract::default()),
    }
}

fn unpack(path: &Path, blob: &[u8]) -> Result<Vec<u8>, InputError> {
    let too_large = || damaged(path, "a block is too large");
    let content = match Blob::decode(blob).map_err(|_| damaged(path, MALFORMED))? {
        Blob { raw: Some(content), .. } => content,
        Blob { zlib: Some(packed), .. } => {
            let (mut decoder, mut content) = (ZlibDecoder::new(&packed[..]).take(MAX_BLOCK_BYTES + 1), Vec::new());
            decoder.read_to_end(&mut content).map_err(|error| damaged(path, error))?;
            content
        }
        Blob { raw_size, .. } if u64::from(raw_size) > MAX_BLOCK_BYTES => return Err(too_large()),
        Blob { lz4: Some(packed), raw_size, .. } => {
            lz4_flex::block::decompress(&packed, raw_size as usize).map_err(|error| damaged(path, error))?
        }
        _ => {
            let cause = "is packed with something other than zlib or lz4; repack it, for example with osmium cat";
            return Err(InputError::in_file(path, cause));
        }
    };
    if content.len() as u64 <= MAX_BLOCK_BYTES { Ok(content) } else { Err(too_large()) }
}

/// The format stores each number of a list as the step from the one before.
fn sums(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0_i64, |sum, &step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    })
}

/// The strings that a block's elements refer to by their number.
fn strings(block: &[u8]) -> Option<Vec<Cow<'_, str>>> {
    let mut strings = Vec::new();
    each_part(block, |field, table| match field {
        1 => each_part(table, |_, text| {
            strings.push(String::from_utf8_lossy(&text[..text.len().min(MAX_STRING_BYTES)]));
            (strings.len() <= MAX_LISTED).then_some(())
        }),
        _ => Some(()),
    })?;
    Some(strings)
}

/// `None` if the block is malformed, or takes `kept` over its limit.
fn elements(bytes: &[u8], profiles: &[Profile], kept: &AtomicUsize) -> Option<Extract> {
    let (block, strings) = (Block::decode(bytes).ok()?, strings(bytes)?);
    let string = |index: &u32| strings.get(*index as usize).map(|string| &**string);
    let tags = |pairs: &mut dyn Iterator<Item = (&u32, &u32)>| {
        let tags: Option<Vec<_>> = pairs.take(MAX_LISTED).map(|(key, value)| string(key).zip(string(value))).collect();
        tags.filter(|tags| tags.len() < MAX_LISTED)
    };
    let listed =
        |keys: &[u32], values: &[u32]| tags(&mut keys.iter().zip(values)).filter(|_| keys.len() == values.len());
    // From billionths of a degree to ten-millionths.
    let scaled =
        |offset: i64, units: i64| units.saturating_mul(block.granularity().into()).saturating_add(offset) / 100;
    let position = |lon, lat| {
        let position = [scaled(block.lon_offset, lon), scaled(block.lat_offset, lat)];
        is_on_earth(position.map(|units| units as f64 / 1e7)).then_some(position.map(|units| units as i32))
    };
    let (mut extract, mut counted) = (Extract::default(), 0);
    let mut count = |extract: &Extract| {
        let more = extract.bytes() - std::mem::replace(&mut counted, extract.bytes());
        (more == 0 || kept.fetch_add(more, Ordering::Relaxed) + more <= MAX_KEPT_BYTES).then_some(())
    };
    let mut add = |field: u32, element: &[u8]| {
        match field {
            1 => {
                let Node { id, keys, values, lat, lon } = Node::decode(element).ok()?;
                extract.add_node(id, position(lon, lat)?, Tags(&listed(&keys, &values)?), profiles);
            }
            2 => {
                let is_whole =
                    |dense: &DenseNodes| [dense.lon_steps.len(), dense.lat_steps.len()] == [dense.id_steps.len(); 2];
                let dense = DenseNodes::decode(element).ok().filter(is_whole)?;
                // Each node's keys and values alternate, and end with a zero.
                let mut indices = dense.tags.iter();
                for ((id, lon), lat) in sums(&dense.id_steps).zip(sums(&dense.lon_steps)).zip(sums(&dense.lat_steps)) {
                    let tags = tags(&mut std::iter::from_fn(|| {
                        Some((indices.next().filter(|key| **key != 0)?, indices.next()?))
                    }))?;
                    extract.add_node(id, position(lon, lat)?, Tags(&tags), profiles);
                    // Bare nodes are many and small, so they are counted together.
                    if !tags.is_empty() {
                        count(&extract)?;
                    }
                }
            }
            3 => {
                let Way { id, keys, values, node_steps, lat_steps, lon_steps } = Way::decode(element).ok()?;
                // A node beyond the extract's edge is given a place off the Earth.
                let located = sums(&node_steps).zip(sums(&lon_steps).zip(sums(&lat_steps)));
                let located = located.filter_map(|(node, (lon, lat))| Some((node, position(lon, lat)?)));
                extract.add_way(id, sums(&node_steps), located, Tags(&listed(&keys, &values)?), profiles);
            }
            4 => {
                let Relation { keys, values, roles, member_steps, member_kinds } = Relation::decode(element).ok()?;
                let member =
                    |((id, role), kind)| Member { role: string(role).unwrap_or_default(), is_node: kind == 0, id };
                let members = sums(&member_steps).zip(&roles).zip(member_kinds).map(member);
                extract.add_relation(members, Tags(&listed(&keys, &values)?), profiles);
            }
            _ => {}
        }
        count(&extract)
    };
    each_part(bytes, |field, group| if field == 2 { each_part(group, &mut add) } else { Some(()) })?;
    Some(extract)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::Compression;
    use flate2::write::ZlibEncoder;

    use super::*;

    fn part(field: u32, content: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        prost::encoding::bytes::encode(field, &content.to_vec(), &mut bytes);
        bytes
    }

    /// Reads a packed block when `kept` bytes are kept already.
    fn read_block(block: &[u8], kept: usize) -> Result<Extract, String> {
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::none());
        packer.write_all(block).unwrap();
        let blob = part(3, &packer.finish().unwrap());
        decode(Path::new("map"), "OSMData", &blob, &[Profile::default()], &kept.into())
            .map_err(|error| error.to_string())
    }

    fn refusal(block: &[u8]) -> String {
        read_block(block, 0).err().expect("it is refused")
    }

    fn dense(ids: usize, lat_steps: Vec<i64>) -> Vec<u8> {
        let nodes = DenseNodes { id_steps: vec![1; ids], lon_steps: vec![0; ids], lat_steps, tags: Vec::new() };
        part(2, &part(2, &nodes.encode_to_vec()))
    }

    #[test]
    fn nodes_without_a_place_on_the_earth_are_refused() {
        assert_eq!(read_block(&dense(2, vec![0, 900_000_000]), 0).unwrap().node_count(), 2);
        for lat_steps in [vec![0], vec![0, 900_000_001], vec![0, 1 << 32], vec![0, i64::MAX]] {
            assert!(refusal(&dense(2, lat_steps)).contains(MALFORMED));
        }
    }

    #[test]
    fn a_block_over_the_limit_is_not_read_in_part() {
        let padding = part(9, &vec![0; MAX_BLOCK_BYTES as usize - 5]);
        assert_eq!(padding.len() as u64, MAX_BLOCK_BYTES);
        assert!(refusal(&[padding, dense(1, vec![0])].concat()).contains("too large"));
    }

    #[test]
    fn a_flood_of_empty_strings_is_refused() {
        assert!(refusal(&part(1, &part(1, b"").repeat(MAX_LISTED + 1))).contains(MALFORMED));
    }

    #[test]
    fn ways_that_share_a_long_name_cannot_fill_the_memory() {
        let strings = ["", "highway", "residential", "name", &"x".repeat(100_000)].map(|text| part(1, text.as_bytes()));
        let way = Way { id: 1, keys: vec![1, 3], values: vec![2, 4], node_steps: vec![1, 1], ..Way::default() };
        let block = [part(1, &strings.concat()), part(2, &part(3, &way.encode_to_vec()).repeat(100))].concat();
        let bytes = read_block(&block, 0).unwrap().bytes();
        assert!((100 * MAX_STRING_BYTES..200 * MAX_STRING_BYTES).contains(&bytes), "{bytes}");
        assert!(read_block(&block, MAX_KEPT_BYTES - bytes).is_ok());
        assert!(read_block(&block, MAX_KEPT_BYTES - bytes + 1).err().unwrap().contains("1.5 GB"));
    }
}
