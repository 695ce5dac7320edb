//! Making the items that a crate re-exports from the workspace's other crates look like its own.
//!
//! cargo-semver-checks reads one crate at a time. Without this it would take an item that moved to
//! another crate for removed, and would not notice that a re-export is gone.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value};

use crate::process::Outcome;

/// Rustdoc's JSON of each crate, by the crate's name.
pub(super) type Crates = BTreeMap<String, Value>;

/// Each crate's ids are moved to a range of this size, so that they do not collide.
const IDS_PER_CRATE: u64 = 1 << 24;
const TABLES: [&str; 3] = ["index", "paths", "external_crates"];

/// The JSON of the crate `name`, joined with that of each crate that it re-exports from.
pub(super) fn with_reexports(name: &str, crates: &Crates) -> Outcome<Value> {
    let mut joined = crates.get(name).ok_or_else(|| format!("the crate {name} is gone"))?.clone();
    let mut included = BTreeSet::from([name]);
    // An included crate may re-export in turn.
    while let Some((import, owner, original)) = foreign_reexport(&joined, crates) {
        let rank = crates.keys().position(|name| name == owner).unwrap_or_default();
        let offset = (rank as u64 + 1) * IDS_PER_CRATE;
        if included.insert(owner) {
            include(&mut joined, &crates[owner], offset)?;
        }
        joined["index"][import]["inner"]["use"]["id"] = (original + offset).into();
    }
    Ok(joined)
}

/// A `use` item that still points into one of `crates`: its id, that crate, and the id there.
fn foreign_reexport<'a>(joined: &Value, crates: &'a Crates) -> Option<(String, &'a str, u64)> {
    joined["index"].as_object()?.iter().find_map(|(import, item)| {
        let used = &joined["paths"][item["inner"]["use"]["id"].as_u64()?.to_string()];
        let (owner, json) = crates.get_key_value(used["path"][0].as_str()?)?;
        if used["crate_id"] == 0 {
            return None;
        }
        let mut paths = json["paths"].as_object()?.iter();
        let (id, _) =
            paths.find(|(_, it)| it["path"] == used["path"] && it["kind"] == used["kind"])?;
        Some((import.clone(), owner.as_str(), id.parse().ok()?))
    })
}

fn include(joined: &mut Value, other: &Value, offset: u64) -> Outcome {
    for table in TABLES {
        for (id, entry) in other[table].as_object().unwrap_or(&Map::new()) {
            let mut entry = entry.clone();
            shift_ids(&mut entry, offset);
            joined[table][(id.parse::<u64>()? + offset).to_string()] = entry;
        }
    }
    Ok(())
}

/// Adds `offset` to every id. Outside spans and attributes, every number in an item is one.
fn shift_ids(json: &mut Value, offset: u64) {
    match json {
        Value::Number(id) => *id = (id.as_u64().unwrap_or_default() + offset).into(),
        Value::Array(items) => items.iter_mut().for_each(|item| shift_ids(item, offset)),
        Value::Object(members) => {
            for (key, value) in members {
                // Crate 0 is the one that is documented, which the included items now count as.
                let is_local = key == "crate_id" && *value == 0;
                if !is_local && key != "span" && key != "attrs" {
                    shift_ids(value, offset);
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{Crates, with_reexports};

    #[test]
    fn a_reexport_leads_to_the_item_and_its_fields() {
        let path =
            |crate_id| json!({"crate_id": crate_id, "path": ["low", "Date"], "kind": "struct"});
        let high = json!({"index": {"1": {"inner": {"use": {"id": 2}}}}, "paths": {"2": path(9)}});
        let low = json!({
            "index": {"1": {"name": "Date", "crate_id": 0, "inner": {"fields": [2]}}, "2": {"name": "ticks"}},
            "paths": {"1": path(0)},
        });
        let crates = Crates::from([("high".into(), high), ("low".into(), low)]);
        let index = &with_reexports("high", &crates).unwrap()["index"];
        let date = &index[index["1"]["inner"]["use"]["id"].to_string()];
        assert_eq!((&date["name"], &date["crate_id"]), (&json!("Date"), &json!(0)));
        assert_eq!(index[date["inner"]["fields"][0].to_string()]["name"], "ticks");
    }
}
