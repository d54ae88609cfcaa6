//! Files as people save them give the same network as clean ones.

use std::path::Path;

use crate::error::Result;
use crate::input::{Decimal, Instance, Reading};
use crate::model::Network;
use crate::testing::from_csv;

pub const CLEAN: [(&str, &str); 3] = [
    (
        "sites",
        "site,role,capacity,open_cost,latitude,longitude\nWerk Köln,plant,,12500.5,50.9,6.95\nZürich,distribution,2000,,47.4,-8.5\nTown,customer,,,,\n",
    ),
    ("demand", "customer,period,quantity,return_rate\nTown,2027,1200,0.15\nTown,2028,7.5,0.15\n"),
    (
        "lanes",
        "from,to,unit_cost,time\nWerk Köln,Zürich,1.25,3\nWerk Köln,Town,4,9\nZürich,Town,2,1\n",
    ),
];

pub fn read_with(files: &[(String, Vec<u8>)], reading: Reading) -> Result<Instance> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Ok(Instance::read_with(folder.path(), &reading)?)
}

fn saved_as(change: impl Fn(&str) -> Vec<u8>) -> Result<Instance> {
    read_with(&CLEAN.map(|(name, text)| (format!("{name}.csv"), change(text))), Reading::default())
}

fn with(files: &[(&str, &str)]) -> Result<Instance> {
    from_csv(&[&CLEAN, files].concat())
}

#[track_caller]
pub fn assert_clean(instance: Result<Instance>) -> Vec<String> {
    let instance = instance.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(instance.network, with(&[]).unwrap().network);
    instance.notes().to_vec()
}

#[track_caller]
pub fn assert_refused(instance: Result<Instance>, words: &[&str]) {
    let error = instance.unwrap_err();
    assert!(
        error.exit_code() == 2 && words.iter().all(|word| error.to_string().contains(word)),
        "{error}"
    );
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings() {
    assert_clean(saved_as(|text| format!("\u{feff}{text}").into()));
    assert_clean(saved_as(|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)));
    assert_clean(saved_as(|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)));
    assert_clean(saved_as(|text| utf16(text, u16::to_le_bytes)));
    let notes = assert_clean(saved_as(|text| encoding_rs::WINDOWS_1252.encode(text).0.into()));
    let dos =
        |text: &str| oem_cp::encode_string_lossy(text, &oem_cp::code_table::ENCODING_TABLE_CP850);
    assert!(assert_clean(saved_as(dos))[0].contains("cp850"));
    assert!(notes[0].contains("windows-1252") && notes[0].contains("‘encoding’"), "{notes:?}");
}

#[test]
fn an_accent_matches_whether_it_is_composed_or_not() {
    assert_clean(with(&[("lanes", &CLEAN[2].1.replace('ü', "u\u{308}"))]));
}

#[test]
fn an_unreadable_cell_is_not_also_called_blank() {
    let sites = CLEAN[0].1.replace("50.9", "north");
    let rates = "from_role,to_role,cost_per_km\nplant,distribution,1\n";
    assert_refused(with(&[("sites", &sites), ("rates", rates)]), &["has a problem", "north"]);
    let demand = CLEAN[1].1.replace("7.5,0.15", "7.5,some");
    assert!(!with(&[("demand", &demand)]).unwrap_err().to_string().contains("warning"));
}

#[test]
fn a_flag_names_the_code_page() {
    let files = CLEAN.map(|(name, text)| {
        (
            format!("{name}.csv"),
            encoding_rs::WINDOWS_1250.encode(&text.replace("Town", "Łódź")).0.into(),
        )
    });
    let instance =
        read_with(&files, Reading { encoding: "windows-1250".parse().ok(), ..Reading::default() })
            .unwrap();
    assert!(instance.network.sites.last().unwrap().name == "Łódź" && instance.notes().is_empty());
}

#[test]
fn line_ends_and_delimiters() {
    for (old, new) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (",", ";"),
        (",", "\t"),
        (",", " , "),
        ("\n", "\n\n,,\n"),
        ("\n", ",,\n"),
    ] {
        assert_clean(saved_as(|text| text.replace(old, new).into()));
    }
    assert_clean(saved_as(|text| {
        format!("sep=;\r\n{}", text.replace(',', ";").replace('.', ",")).into()
    }));
}

#[test]
fn numbers() {
    for cost in [
        "\"12,500.50\"",
        "\"12.500,50\"",
        "\"12 500,5\"",
        "12'500.5",
        "€12500.5",
        "\"12.500,5 EUR\"",
        "\"$ 12,500.5\"",
        "1.25005E+04",
    ] {
        assert_clean(with(&[("sites", &CLEAN[0].1.replace("12500.5", cost))]));
    }
    assert_clean(with(&[(
        "demand",
        "customer,period,quantity,return_rate\nTown,2027,\"1,200\",15%\nTown,2028,7.5,15 %",
    )]));
    assert_clean(with(&[(
        "demand",
        "customer;period;quantity;return rate (%)\nTown;2027;1.200;15\nTown;2028;7,5;15",
    )]));
    assert_clean(with(&[(
        "sites",
        &CLEAN[0].1.replace("-8.5", "8.5° W").replace("plant,,", "plant,unlimited,"),
    )]));
    for wrong in ["12 km", "1.2.3", "\"1,23,4\"", "5%", "NaN", "tbd"] {
        assert_refused(
            with(&[("demand", &format!("customer,quantity\nTown,{wrong}"))]),
            &["row 2, column quantity", "not a number"],
        );
    }
}

#[test]
fn a_number_with_no_clue_asks_for_the_flag() {
    let files = [
        ("sites.csv", "site,role\nP,plant\nC,customer"),
        ("lanes.csv", "from,to,unit_cost\nP,C,1"),
        ("demand.csv", "customer,quantity\nC,\"1,234\""),
    ];
    let files = files.map(|(name, text)| (name.to_string(), text.into()));
    assert_refused(
        read_with(&files, Reading::default()),
        &["demand.csv, row 2, column quantity", "\"1,234\"", "ambiguous", "‘decimal’ point"],
    );
    let quantity = |decimal| {
        read_with(&files, Reading { decimal: Some(decimal), ..Reading::default() })
            .unwrap()
            .network
            .demand[[0, 1, 0]]
        .quantity
    };
    assert_eq!([Decimal::Point, Decimal::Comma].map(quantity), [1234.0, 1.234]);
}

#[test]
fn a_split_number_an_open_quote_and_a_doubled_column_are_not_misread() {
    assert_refused(
        with(&[("demand", "customer,quantity\r\n\r\nTown,1,200")]),
        &["demand.csv, row 3", "a comma may have split a cell"],
    );
    assert_refused(
        with(&[("demand", "customer,quantity\n\"Town,5\nTown,6\n")]),
        &["row 2", "never closes"],
    );
    assert_refused(
        with(&[("demand", "customer,qty,units\nTown,5,6")]),
        &["both \"qty\" and \"units\""],
    );
    assert_refused(
        with(&[("demand", "customer,quantity\nTown,#N/A")]),
        &["\"#N/A\"", "a formula here gives an error"],
    );
}

#[test]
fn titles_empty_columns_and_extras() {
    let demand = "Demand plan, draft 3\n\n,Customer , PERIOD,,Quantity,Return Rate,Comment,delivery_targt\n, Town ,2027.0,,1200,0.15,\"big, new\"\n,Town,2028,,7.5,0.15";
    let notes = assert_clean(with(&[("demand", demand), ("lnaes", "a,b")])).join("\n");
    for part in [
        "lnaes.csv: this is ignored",
        "Did you mean \"lanes\"?",
        "row 3: the column \"Comment\" is ignored",
        "Did you mean \"delivery_target\"?",
    ] {
        assert!(notes.contains(part), "no {part} in {notes}");
    }
}

#[test]
fn names_of_files_columns_and_roles() {
    let files = [
        (
            "Facilities.CSV",
            "FacilityName,Type,ThroughputCapacity,FixedStartupCost,FixedOperatingCost,lat,lon\nWerk Köln,Factory,,12500.5,0,50.9,6.95\nZürich,DC,2000,,,47.4,-8.5\nTown,CUSTOMERS",
        ),
        (
            "Plan - Demand.csv",
            "CustomerName,ProductName,PeriodName,qty,ReturnRate\nTown,,2027,1200,0.15\nTown,,2028,7.5,0.15",
        ),
        (
            " Lanes.tsv",
            "OriginName\tDestinationName\tUnit Cost\tTransportTime\nWerk Köln\tZürich\t1.25\t3\nWerk Köln\tTown\t4\t9\nZürich\tTown\t2\t1",
        ),
    ];
    assert_clean(read_with(
        &files.map(|(name, text)| (name.to_string(), text.into())),
        Reading::default(),
    ));
    assert_clean(with(&[
        ("sites", &CLEAN[0].1.replace("distribution", "Warehouse")),
        ("lanes", &CLEAN[2].1.replace("from,to", "origin,destination")),
    ]));
    assert_refused(
        with(&[("Site Periods", "site,period"), ("site_periods", "site,period")]),
        &["holds this table already"],
    );
}

#[test]
fn dates_as_periods() {
    let periods = |labels: [&str; 2]| {
        with(&[(
            "demand",
            &format!("customer,period,quantity\nTown,{},1\nTown,{},2", labels[0], labels[1]),
        )])
        .map(|instance| instance.network.periods.to_vec())
    };
    assert_eq!(
        periods(["2028-01-01 00:00:00", "2027-07-01"]).unwrap(),
        ["2027-07-01", "2028-01-01"]
    );
    assert_eq!(periods(["01/01/2028", "31/12/2027"]).unwrap(), ["31/12/2027", "01/01/2028"]);
    assert_eq!(periods(["Feb 2027", "Jan 2027"]).unwrap(), ["Jan 2027", "Feb 2027"]);
    assert!(
        periods(["01/02/2027", "02/01/2027"])
            .unwrap_err()
            .to_string()
            .contains("the day or the month comes first")
    );
    let mixed = with(&[
        ("periods", "period\n2027-06-30"),
        ("demand", "customer,period,quantity\nTown,30.06.2027,4"),
    ]);
    assert_eq!(mixed.unwrap().network.demand[[0, 2, 0]].quantity, 4.0);
}

#[test]
fn demand_with_a_column_for_each_period() {
    assert_clean(with(&[("demand", "customer,return_rate,2027,2028.0\nTown,0.15,1200,7.5")]));
    assert_clean(with(&[
        ("periods", "period\n2027\n2028"),
        ("demand", "Forecast\ncustomer,Qty 2028,Qty 2027,return_rate\nTown,7.5,1200,0.15"),
    ]));
    assert_refused(
        with(&[("periods", "period\n2027"), ("demand", "customer,2027,2029\nTown,1,2")]),
        &["\"2029\"", "unknown period"],
    );
}

#[test]
fn lanes_as_a_matrix() {
    let times = ("times", ",Zürich,Town\nWerk Köln,3,9\nZürich,,1");
    for lanes in [
        ",Zürich,Town\nWerk Köln,1.25,4\nZürich,0,2",
        "Costs\nfrom \\ to;Zürich;Town\nWerk Köln;1,25;4\nZürich;-;2",
        "from,Zürich\nWerk Köln,1.25\n\nfrom,Town\nWerk Köln,4\nZürich,2",
    ] {
        assert_clean(with(&[("lanes", lanes), times]));
    }
    assert_refused(
        with(&[("lanes", ",Zurich,Town\nWerk Köln,1,4")]),
        &["\"Zurich\"", "Did you mean \"Zürich\"?"],
    );
}

#[test]
fn workbooks_that_a_spreadsheet_saved() {
    for ending in ["xlsx", "xls", "ods"] {
        let instance = Instance::read(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/untidy.{ending}")),
        )
        .unwrap();
        assert_eq!(instance.network.periods.to_vec(), ["2027-01-01", "2028-01-01"]);
        assert!(instance.notes()[0].contains("sheet Notes: this is ignored"));
        assert_eq!(
            Network { periods: with(&[]).unwrap().network.periods, ..instance.network },
            with(&[]).unwrap().network,
            "{ending}"
        );
    }
}

pub fn through_workbook(bytes: Vec<u8>) -> Result<Instance> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("book.xlsx"), bytes).unwrap();
    Instance::read(folder.path().join("book.xlsx"))
}

#[test]
fn a_merged_cell_speaks_for_its_rows_and_a_far_cell_takes_no_room() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in [
        ("sites", "site,role\nP,plant\nA,customer\nB,customer"),
        ("demand", "customer,quantity,period\nA,1\nB,2\nA,3,2028"),
        ("lanes", "from,to,unit_cost"),
    ] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        text.lines()
            .zip(0..)
            .for_each(|(line, row)| _ = sheet.write_row(row, 0, line.split(',')).unwrap());
    }
    book.worksheet_from_name("demand")
        .unwrap()
        .merge_range(1, 2, 2, 2, "2027", &Default::default())
        .unwrap()
        .write(1_000_000, 16_000, "stray")
        .unwrap();
    let demand = through_workbook(book.save_to_buffer().unwrap()).unwrap().network.demand;
    assert_eq!([demand[[0, 2, 0]].quantity, demand[[1, 2, 0]].quantity], [2.0, 0.0]);
}

#[test]
fn a_damaged_workbook_is_refused() {
    let bytes = with(&[]).unwrap().workbook().unwrap();
    assert_refused(
        through_workbook(bytes[..bytes.len() / 2].to_vec()),
        &["book.xlsx", "cannot be read as a workbook"],
    );
}
