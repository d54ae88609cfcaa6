//! The same tables in each kind of file. LibreOffice saved the fixtures.

use std::io::{Cursor, Write};
use std::path::PathBuf;

use super::forms::assert_refused;
use super::{BASE, assert_warns, cells, with};
use crate::error::Result;
use crate::input::{Column, Instance, Mapping, Reading, TableKind};
use crate::testing::from_csv;

fn fixture(ending: &str) -> PathBuf {
    format!("{}/tests/fixtures/forms.{ending}", env!("CARGO_MANIFEST_DIR")).into()
}

fn zipped<N: AsRef<str>, B: AsRef<[u8]>>(name: &str, parts: &[(N, B)]) -> Result<Instance> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), zip.finish().unwrap().into_inner()).unwrap();
    Instance::read(folder.path().join(name))
}

#[test]
fn formats_merged_cells_hidden_parts_and_a_far_cell() {
    let demand = "customer,period,quantity,Return rate %,delivery_target,collection_target\n\
                  A,2027-01-01 06:00,10,100%,36:00,2\nB,2027-01-01 06:00,20,0.5%,3,3\n\
                  A,2027-01-01 14:00,30,5,12:00,2";
    let as_csv = from_csv(&[
        (
            "sites",
            "site,role,open_cost,capacity\nWorks & Co,plant,100 €,\nHub,distribution,50 €,40\nA,customer\nB,customer",
        ),
        ("demand", demand),
        ("lanes", "from,to,unit_cost\nWorks & Co,Hub,1\nHub,A,2\nHub,B,3"),
        ("settings", "name,value\ntime_unit,days"),
    ]);
    assert_eq!(cells(&as_csv, TableKind::Demand, Column::ReturnRate), "1|0.005|0.05");
    assert_eq!(cells(&as_csv, TableKind::Demand, Column::DeliveryTarget), "1.5|3|0.5");
    for ending in ["xlsx", "xls", "ods"] {
        let instance = Instance::read(fixture(ending));
        for words in [
            "settings: this sheet is hidden",
            "row 4: this row is hidden",
            "\"unit_cost\" is hidden",
            "merged across",
        ] {
            assert_warns(&instance, words);
        }
        let instance = instance.unwrap();
        assert!(instance.notes().concat().contains("row 65000: \"stray\""), "{ending}");
        assert_eq!(instance.network, as_csv.as_ref().unwrap().network, "{ending}");
    }
}

#[test]
fn errors_and_mixed_currency_formats() {
    let mapping = Mapping::parse("m.toml", "lanes.source = 'Mistakes'").unwrap();
    for ending in ["xlsx", "xls", "ods"] {
        let instance =
            Instance::read_with(fixture(ending), &Reading::default().with(mapping.clone()))
                .map_err(crate::Error::from);
        assert_refused(instance, &["\"#DIV/0!\": a formula", "no rates of exchange"]);
    }
}

#[test]
fn a_zip_of_a_folder_or_of_a_workbook() {
    let mut files = BASE.map(|(name, text)| (format!("plan/{name}.csv"), text)).to_vec();
    files.extend([("__MACOSX/plan/._sites.csv".into(), "\0"), ("plan/old/sites.csv".into(), "x")]);
    let base = with(&[]).unwrap();
    assert_eq!(zipped("plan.zip", &files).unwrap().network, base.network);
    assert_eq!(
        zipped("plan.zip", &[("plan.xlsx", base.workbook().unwrap())]).unwrap().network,
        base.network
    );
    files.push(("other/sites.csv".into(), "x"));
    assert_refused(zipped("plan.zip", &files), &["several folders"]);
}

fn record(kind: u16, data: &[&[u8]]) -> Vec<u8> {
    let kind =
        if kind < 0x80 { vec![kind as u8] } else { vec![kind as u8 | 0x80, (kind >> 7) as u8] };
    [kind, vec![data.concat().len() as u8], data.concat()].concat()
}

fn wide(text: &str) -> Vec<u8> {
    [(text.len() as u32).to_le_bytes().to_vec(), super::forms::utf16(text, u16::to_le_bytes)]
        .concat()
}

/// Its third row is hidden, and `100%` is a number with the second style.
fn binary_sheet(text: &str) -> Vec<u8> {
    let mut records = vec![record(0x81, &[]), record(0x94, &[&[0; 16]]), record(0x91, &[])];
    for (line, row) in text.lines().zip(0u32..) {
        let flags = [0, if row == 2 { 0x10 } else { 0 }, 0];
        records.push(record(0x00, &[&row.to_le_bytes(), &[0; 6], &flags, &[0; 4]]));
        for (cell, column) in line.split(',').zip(0u32..) {
            let column = column.to_le_bytes();
            records.push(match cell.parse::<f64>() {
                _ if cell == "100%" => record(0x05, &[&column, &[1, 0, 0, 0], &1f64.to_le_bytes()]),
                Ok(number) => record(0x05, &[&column, &[0; 4], &number.to_le_bytes()]),
                Err(_) => record(0x06, &[&column, &[0; 4], &wide(cell)]),
            });
        }
    }
    [records.concat(), record(0x92, &[]), record(0x82, &[])].concat()
}

#[test]
fn a_binary_workbook() {
    let tables = [BASE[0], ("demand", "customer,quantity,Return rate %\nTown,10,100%"), BASE[2]];
    let mut book = record(0x83, &[]);
    let mut relations = String::from("<Relationships>");
    let mut parts = Vec::new();
    for (name, text) in tables {
        book.extend(record(0x9C, &[&[0; 8], &wide(name), &wide(name)]));
        relations += &format!("<Relationship Id=\"{name}\" Target=\"worksheets/{name}.bin\"/>");
        parts.push((format!("xl/worksheets/{name}.bin"), binary_sheet(text)));
    }
    let style = |format: u8| record(0x2F, &[&[0, 0, format, 0], &[0; 12]]);
    parts.extend([
        ("xl/workbook.bin".into(), [book, record(0x90, &[]), record(0x84, &[])].concat()),
        ("xl/_rels/workbook.bin.rels".into(), (relations + "</Relationships>").into()),
        ("xl/styles.bin".into(), [record(0x269, &[&[2, 0, 0, 0]]), style(0), style(9)].concat()),
    ]);
    let instance = zipped("plan.xlsb", &parts);
    assert_warns(&instance, "sheet sites, row 3: this row is hidden");
    assert_eq!(instance.unwrap().network, with(&tables).unwrap().network);
}
