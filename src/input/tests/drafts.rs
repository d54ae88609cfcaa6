//! Drafts of mappings for files that have none of our names.

use super::cells;
use crate::error::Result;
use crate::input::Column::*;
use crate::input::TableKind::{Demand, Lanes, Sites};
use crate::input::{Instance, Mapping, Reading, draft};

/// The draft, and what it reads.
fn drafted(files: &[(&str, &str)]) -> (String, Result<Instance>) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(format!("{name}.csv")), text.replace(" | ", "\n"))
            .unwrap();
    }
    let text = draft(folder.path(), &Reading::default()).unwrap();
    let reading = Reading::default().with(Mapping::parse("m.toml", &text).unwrap());
    let instance = Instance::read_with(folder.path(), &reading).map_err(Into::into);
    (text, instance)
}

#[test]
fn headings_that_say_nothing_are_told_by_their_cells_and_all_marked() {
    let (text, instance) = drafted(&[
        ("t1", "a,b | F1,x | F2,x"),
        ("t2", "a,b,c | W1,48.1,11.5 | W2,52.5,13.4"),
        ("t3", "k,w,s,v | K1,2027,red,5 | K1,2027,blue,6 | K1,2028,red,7 | K1,2028,blue,8"),
        ("t4", "p,q,z | F1,W1,1.5 | F1,W2,2.5 | F2,W1,3.5"),
        ("t5", "p,q,z | W1,K1,4.5 | W2,K1,5.5"),
    ]);
    assert_eq!(cells(&instance, Sites, Role), "plant|plant|distribution|distribution|customer");
    assert_eq!(cells(&instance, Sites, Latitude), "||48.1|52.5|");
    assert_eq!(
        [Period, Product, Quantity].map(|own| cells(&instance, Demand, own)),
        ["2027|2027|2028|2028", "red|blue|red|blue", "5|6|7|8"]
    );
    assert_eq!(cells(&instance, Lanes, UnitCost), "1.5|2.5|3.5|4.5|5.5");
    assert!(
        text.lines().filter(|line| line.contains(" = ")).all(|line| line.contains("# a guess: ")),
        "{text}"
    );
}

#[test]
fn files_without_headers_and_lists_that_share_their_ids() {
    let (_, bare) = drafted(&[
        ("a", "A,9.5 | B,8.5"),
        ("b", "X,12 | Y,13"),
        ("c", "A,X,1.5 | A,Y,2.5 | B,X,3.5"),
    ]);
    assert_eq!(cells(&bare, Demand, Quantity), "12|13");
    let (_, shared) = drafted(&[
        ("warehouses", "id,fixed | 1,1000 | 2,2000"),
        ("clients", "id,d | 1,11 | 2,12 | 3,13"),
        ("c_ij", "i,j,c | 1,1,0.5 | 1,2,1.5 | 2,1,2.5 | 2,3,3.5"),
    ]);
    assert!(
        cells(&shared, Lanes, From)
            .starts_with("1 (distribution)|1 (distribution)|2 (distribution)")
    );
    assert_eq!(cells(&shared, Demand, Quantity), "11|12|13");
}

#[test]
fn a_sheet_of_places_is_looked_up_and_distances_ask_for_their_rate() {
    let (text, instance) = drafted(&[
        ("coords", "Name,Lat,Lng | North,53.5,10.1 | Hill,50.1,8.6 | Port,51.2,4.4"),
        ("depots_2024", "Depot,Annual rent | North,5000"),
        ("distance_matrix", ",Hill,Port | North,400,550"),
        ("shops", "Shop,Units sold | Hill,5 | Port,6"),
    ]);
    assert!(cells(&instance, Sites, Latitude).starts_with("53.5|50.1|51.2"));
    assert!(text.contains("factors.unit_cost = 1  # a guess"), "{text}");
}

#[test]
fn a_pack_with_rate_cards_loads_by_its_draft() {
    let (text, instance) = drafted(&[
        (
            "Network",
            "Sites today | Site name,Type,Country,Fixed cost (k€/yr) | Works,Factory,PL,1200 | Venlo,CDC,NL,0 | Ghent,Takeback point,BE,0",
        ),
        (
            "Articles",
            "Family,Weight (kg),Units per pallet,Margin (€) | Radio,4,50,90 | Cable,1,500,2",
        ),
        (
            "Plan 27",
            "Market,Country,Family,Jan-27,Feb-27,Total | Paris,FR,Radio,5,6,11 | Paris,FR,Cable,1,2,3",
        ),
        (
            "Haulage",
            "Origin,Destination,Rate per truck (€),Pallets per truck | Works,Venlo,1000,20",
        ),
        ("Parcel zones", "From \\ To,FR,ES | NL,2,3"),
        ("Parcel prices", "Zone,up to 2 kg,up to 5 kg | 2,5,7 | 3,6,9"),
        ("Targets", "Family,Yield,Max sales (units/yr) | Radio,0.25,600 | Cable,0.1,700"),
    ]);
    assert!(text.contains("ignore = [\"Targets.csv\"]"), "{text}");
    assert_eq!(cells(&instance, Sites, Role), "plant|distribution|collection|customer");
    assert_eq!(cells(&instance, Sites, OperatingCost), "100000|0|0|");
    assert_eq!(
        [Product, Mode, UnitCost].map(|own| cells(&instance, Lanes, own)),
        ["Radio|Cable|Radio|Cable", "||parcel|parcel", "1|0.1|7|5"]
    );
}
