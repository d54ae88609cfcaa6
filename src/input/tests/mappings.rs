//! Mappings, and their drafts.

use super::forms::assert_refused;
use super::{cells, warnings};
use crate::error::Result;
use crate::input::Column::*;
use crate::input::TableKind::{Demand, Lanes, Rates, Sites};
use crate::input::{Instance, Mapping, Reading, draft};

const FILES: [(&str, &str); 4] = [
    ("Lager.csv", "Standort;Art;Fixkosten;Bemerkung\nA;Werk;1,5;neu\nB;Werk;2;"),
    ("Kunden.csv", "Kunde;Bedarf\nX;10\nY;20"),
    ("km.csv", ";A;B\nX;100;200\nY;300;50"),
    ("Notizen.csv", "Hallo"),
];

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    FILES.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn mapped(text: &str) -> Result<Instance> {
    let reading = Reading::default().with(Mapping::parse("m.toml", text)?);
    Ok(Instance::read_with(folder().path(), &reading)?)
}

const MAPPING: &str = r#"
ignore = ["Notizen"]
[[sites]]
source = "Lager"
columns = { site = "Standort", role = 2, open_cost = "fixkosten" }
factors.open_cost = 1000
values.role = { Werk = "plant" }
ignore = ["Bemerkung"]
[[sites]]
source = "Kunden.csv"
columns.site = "Kunde"
constants.role = "customer"
[demand]
source = "Kunden"
columns.customer = "Kunde"
periods = { 2027 = "Bedarf" }
constants.delivery_target = 2
[lanes]
source = "km"
transposed = true
factors.unit_cost = 0.07
[times]
source = "km"
transposed = true
factors.time = 0.02
[rates]
rows = [{ from_role = "recovery", to_role = "disposal", cost_per_km = 0.5 }]
"#;

#[test]
fn a_mapping_reads_files_with_none_of_our_names() {
    let instance = mapped(MAPPING);
    assert_eq!(cells(&instance, Sites, Role), "plant|plant|customer|customer");
    assert_eq!(cells(&instance, Sites, OpenCost), "1500|2000||");
    assert_eq!(
        [Period, Quantity, DeliveryTarget].map(|own| cells(&instance, Demand, own)),
        ["2027|2027", "10|20", "2|2"]
    );
    assert_eq!(
        [From, UnitCost, Time].map(|own| cells(&instance, Lanes, own)),
        ["A|B|A|B", "7|14|21|3.5", "2|4|6|1"]
    );
    assert_eq!(cells(&instance, Rates, CostPerKm), "0.5");
    assert_eq!(warnings(&instance), "");
    assert_eq!(instance.unwrap().notes(), [""; 0]);
}

#[test]
fn a_mistake_in_a_mapping_is_named() {
    for (old, new, words) in [
        ("[demand]", "[demnad]", "Did you mean \"demand\"?"),
        ("factors.open_cost", "factors.opencost", "Did you mean \"open_cost\"?"),
        ("factors.open_cost", "factor.open_cost", "unknown field `factor`"),
        ("= 1000", "= 0", "other than 0"),
        ("= 1000", "1000", "m.toml, row 6"),
        ("\"Lager\"", "\"Lagr\"", "\"Lager.csv\""),
        ("\"Standort\"", "\"Standrot\"", "Did you mean \"Standort\"?"),
    ] {
        assert_refused(mapped(&MAPPING.replace(old, new)), &[words]);
    }
}

#[test]
fn a_draft_has_our_guesses_and_is_a_mapping() {
    let draft = draft(folder().path(), &Reading::default()).unwrap();
    for line in [
        "columns.open_cost = \"Fixkosten\"  # a guess",
        "[[demand]]\nsource = \"Kunden.csv\"",
        "columns.quantity = \"Bedarf\"",
        "[[lanes]]\nsource = \"km.csv\"",
    ] {
        assert!(draft.contains(line), "{line} is not in {draft}");
    }
    assert!(Mapping::parse("m.toml", &draft).is_ok());
}
