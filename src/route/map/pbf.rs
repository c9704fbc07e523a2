//! `.osm.pbf`, whose blocks are decoded in parallel, a few at a time.

use std::io::BufRead;

use osmpbf::{Blob, BlobDecode, BlobError, BlobReader, BlobType, ErrorKind, RelMemberType};
use rayon::prelude::*;

use super::corridor::Corridor;
use super::extract::{Extract, ExtractPart, Member, history_refused};
use crate::message::{Error, Result};

const BLOCKS_PER_THREAD: usize = 16;
/// An element's tags are looked up only if it has one of these keys.
const KEYS: [&str; 8] = ["man_made", "highway", "route", "amenity", "barrier", "traffic_calming", "railway", "type"];

pub fn read(source: impl BufRead + Send, corridor: &Corridor, extract: &mut Extract) -> Result<()> {
    let mut blobs = BlobReader::new(source).enumerate();
    let count = BLOCKS_PER_THREAD * rayon::current_num_threads();
    let mut next_batch = || Vec::from_iter(blobs.by_ref().take(count));
    let mut batch = next_batch();
    while !batch.is_empty() {
        let part = |(index, blob): (usize, osmpbf::Result<Blob>)| {
            if blob.as_ref().is_ok_and(is_header_of_history) {
                return Err(history_refused());
            }
            blob.and_then(|blob| decode(&blob, corridor)).map_err(|error| {
                if matches!(error.kind(), ErrorKind::Blob(BlobError::Empty)) {
                    return Error::input(
                        "its compression is not zlib, but LZ4 or the like: write it again with osmium cat",
                    );
                }
                let error: String = error.to_string().chars().take(120).collect();
                Error::input(format!(
                    "block {}: the PBF data is damaged or cut short ({error}): download it again",
                    index + 1
                ))
            })
        };
        let parts: Vec<Result<ExtractPart>>;
        (batch, parts) = rayon::join(&mut next_batch, || batch.into_par_iter().with_max_len(1).map(part).collect());
        extract.absorb(parts.into_iter().collect::<Result<_>>()?);
    }
    Ok(())
}

fn is_header_of_history(blob: &Blob) -> bool {
    let is_history = |feature: &String| feature == "HistoricalInformation";
    blob.get_type() == BlobType::OsmHeader
        && blob.to_headerblock().is_ok_and(|header| header.required_features().iter().any(is_history))
}

fn decode(blob: &Blob, corridor: &Corridor) -> osmpbf::Result<ExtractPart> {
    let mut part = ExtractPart::default();
    let BlobDecode::OsmData(block) = blob.decode()? else { return Ok(part) };
    let strings: Vec<&str> =
        block.raw_stringtable().iter().map(|bytes| str::from_utf8(bytes).unwrap_or_default()).collect();
    let matters: Vec<bool> = strings.iter().map(|text| KEYS.contains(text)).collect();
    let text = |index: u32| strings.get(index as usize).copied().unwrap_or_default();
    let building = strings.iter().position(|&text| text == "building");
    // Most of a map is buildings and land, whose tags are never looked up.
    let resolved = |raw: &mut dyn Iterator<Item = (u32, u32)>, indices: &mut Vec<(u32, u32)>| {
        indices.clear();
        indices.extend(raw);
        let wanted = indices.iter().any(|&(key, _)| matters.get(key as usize) == Some(&true));
        if wanted { indices.iter().map(|&(key, value)| (text(key), text(value))).collect() } else { Vec::new() }
    };
    let mut indices = Vec::new();
    for group in block.groups() {
        for node in group.dense_nodes().filter(|node| corridor.contains([node.lat(), node.lon()])) {
            let tags = resolved(&mut node.raw_tags().map(|(key, value)| (key as u32, value as u32)), &mut indices);
            part.add_node(node.id(), [node.lat(), node.lon()], &tags);
        }
        for node in group.nodes().filter(|node| corridor.contains([node.lat(), node.lon()])) {
            part.add_node(node.id(), [node.lat(), node.lon()], &resolved(&mut node.raw_tags(), &mut indices));
        }
        for way in group.ways() {
            let tags = resolved(&mut way.raw_tags(), &mut indices);
            let is_building = || indices.iter().any(|&(key, _)| Some(key as usize) == building);
            if !tags.is_empty() || indices.is_empty() {
                part.add_way(way.id(), &tags, way.refs());
            } else if is_building() {
                part.buildings.extend(way.refs().next());
            }
        }
        for relation in group.relations() {
            let members = relation.members().map(|member| Member {
                is_way: member.member_type == RelMemberType::Way,
                id: member.member_id,
                role: text(member.role_sid as u32),
            });
            part.add_relation(&resolved(&mut relation.raw_tags(), &mut indices), members);
        }
    }
    Ok(part)
}
