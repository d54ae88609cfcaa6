//! Units, wherever they stand.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::forms::{assert_refused, through_workbook};
use super::{BASE, assert_warns, cells, mapped, warnings, with};
use crate::error::Result;
use crate::input::Column::{self, *};
use crate::input::Instance;
use crate::input::TableKind::{self, Demand, Lanes, Scenarios, SiteProducts, Sites};

const MONTHS: (&str, &str) = ("demand", "customer,period,quantity\nTown,Jan-27,10\nTown,Feb-27,10");

fn sites(headings: &str, works: &str, hub: &str) -> String {
    format!("site,role,{headings}\nWorks,plant,{works}\nHub,distribution,{hub}\nTown,customer")
}

fn lanes(headings: &str, first: &str, second: &str) -> String {
    format!("from,to,{headings}\nWorks,Hub,{first}\nHub,Town,{second}")
}

/// A table, a column, its heading, and its units, each with how many of the instance's own it is.
type Measured = (TableKind, Column, &'static str, &'static [(&'static str, f64)]);

/// For a product of 4 kg, 0.05 m³ and 80 to the pallet, by quarter, in euros, hours and kg of CO2.
#[rustfmt::skip]
const MEASURED: [Measured; 10] = [
    (Sites, OpenCost, "Opening cost", &[("€", 1.0), ("k€", 1e3), ("k€ 2024 prices", 1e3), ("EUR '000", 1e3), ("Mio EUR", 1e6), ("€ million", 1e6)]),
    (Sites, OperatingCost, "Operating cost", &[("€/quarter", 1.0), ("k€/yr", 250.0), ("EUR per month", 3.0), ("€ p.a.", 0.25)]),
    (Sites, Capacity, "Capacity", &[("units/month", 3.0), ("t/yr", 62.5), ("pallets", 80.0), ("m³ per quarter", 20.0), ("thousand units", 1e3)]),
    (Sites, UnitCost, "Handling cost", &[("€/unit", 1.0), ("€/pallet", 0.0125), ("EUR per tonne", 0.004), ("€/1000 units", 1e-3)]),
    (Sites, OperatingCo2, "operating_co2", &[("kg", 1.0), ("t", 1e3), ("tCO2e/yr", 250.0), ("kt", 1e6)]),
    (Demand, Quantity, "Quantity", &[("units", 1.0), ("kg", 0.25), ("t", 250.0), ("pallets", 80.0), ("'000", 1e3), ("lb", 0.45359237 / 4.0)]),
    (Demand, DeliveryTarget, "Delivery target", &[("h", 1.0), ("days", 24.0), ("min", 1.0 / 60.0), ("weeks", 168.0)]),
    (Lanes, UnitCost, "Cost", &[("€/unit", 1.0), ("€/kg", 4.0), ("€ per 100 kg", 0.04), ("EUR/m3", 0.05), ("k€/t", 4.0)]),
    (Lanes, Time, "Time", &[("hours", 1.0), ("s", 1.0 / 3600.0), ("d", 24.0), ("minutes", 1.0 / 60.0)]),
    (Lanes, Co2, "CO2", &[("kg/unit", 1.0), ("g/unit", 1e-3), ("kg/t", 0.004), ("g CO2e/kg", 0.004)]),
];

#[test]
fn one_network_in_random_units_gives_the_same_figures() {
    for seed in 0..300 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut tables = [
            (Sites, ["site,role", "Works,plant", "Hub,distribution"].map(String::from)),
            (Demand, ["customer,period", "Town,Q1 2027", "Town,Q2 2027"].map(String::from)),
            (Lanes, ["from,to", "Works,Hub", "Hub,Town"].map(String::from)),
        ];
        let mut mapping = String::new();
        let mut expected = Vec::new();
        for (kind, column, heading, units) in MEASURED {
            let [header, rows @ ..] = &mut tables.iter_mut().find(|own| own.0 == kind).unwrap().1;
            let place = random.random_range(0..4);
            let mut unit = *units.choose(&mut random).unwrap();
            let key = format!("{}.units.{}", kind.name(), column.name());
            match place {
                0 => *header += &format!(",{heading} ({})", unit.0),
                1 => *header += &format!(",{heading}"),
                2 => *header += &format!(",{heading},{heading} unit"),
                _ => {
                    *header += &format!(",{heading}");
                    mapping += &format!("{key} = \"{}\"\n", unit.0);
                }
            }
            for (index, row) in rows.iter_mut().enumerate() {
                let figure = random.random_range(1.0..900.0);
                if matches!(place, 1 | 2) {
                    // In a cell, `5 '000` and `5 € million` are not what people write.
                    let plain: Vec<_> = units
                        .iter()
                        .filter(|own| !own.0.contains(['\'', '0']) && !own.0.contains("illion"))
                        .collect();
                    unit = **plain.choose(&mut random).unwrap();
                }
                let written = format!("{:.14}", figure / unit.1);
                *row += &match place {
                    1 => format!(",{written} {}", unit.0),
                    2 => format!(",{written},{}", unit.0),
                    _ => format!(",{written}"),
                };
                expected.push((kind, column, index, figure));
            }
        }
        let texts = tables.map(|(kind, rows)| (kind.name(), rows.join("\n")));
        let mut files: Vec<_> = texts.iter().map(|(name, text)| (*name, text.as_str())).collect();
        files.push(("products", "product,weight,cube,units_per_pallet\nTV,4,0.05,80"));
        files.push(("settings", "name,value\ncurrency,EUR\ntime_unit,hours\nco2_unit,kg"));
        let instance = mapped(&files, &mapping)
            .unwrap_or_else(|error| panic!("{error}\n{texts:?}\n{mapping}"));
        for (kind, column, index, figure) in expected {
            let read = instance.tables[kind]
                .rows()
                .find(|row| row.line() == index + 2)
                .unwrap()
                .amount(column);
            assert!(
                (read / figure - 1.0).abs() < 1e-7,
                "{column:?}: {read} for {figure}\n{texts:?}\n{mapping}"
            );
        }
    }
}

#[test]
fn without_a_setting_several_units_meet_in_the_smallest() {
    let instance = with(&[
        ("sites", &sites("operating_co2 (t)", "2", "4")),
        ("lanes", &lanes("unit_cost,co2 (kg)", "1,3", "2,3")),
    ]);
    assert_eq!(cells(&instance, Sites, OperatingCo2), "2000|4000|");
    assert_eq!(cells(&instance, Lanes, Co2), "3|3");
}

#[test]
fn euros_in_an_instance_that_counts_thousands() {
    let instance = with(&[
        ("lanes", &lanes("unit_cost (€)", "1", "2")),
        ("sites", &sites("open_cost (k€)", "0", "90")),
        ("settings", "name,value\ncurrency,k€"),
    ]);
    assert_eq!(cells(&instance, Lanes, UnitCost), "0.001|0.002");
    assert_eq!(cells(&instance, Sites, OpenCost), "0|90|");
    assert!(!warnings(&instance).contains("open_cost"));
}

#[test]
fn a_column_of_currencies_needs_rates_of_exchange() {
    let files = [("sites", &*sites("open_cost,currency", "100,EUR", "1000,SEK"))];
    assert_refused(with(&files), &["\"SEK\"", "exchange_rates"]);
    assert_eq!(cells(&mapped(&files, "exchange_rates.SEK = 0.09"), Sites, OpenCost), "100|90|");
}

#[test]
fn a_figure_for_another_time_goes_by_the_length_of_the_periods() {
    let yearly = ("sites", &*sites("Operating cost per year", "1200", "0"));
    assert_eq!(cells(&with(&[yearly, MONTHS]), Sites, OperatingCost), "100|0|");
    let both = ("sites", &*sites("Operating cost per year,Capacity per month", "1,1", "1,1"));
    assert_refused(with(&[both]), &["nothing shows how long a period is"]);
}

#[test]
fn a_factor_neither_replaces_nor_doubles_a_unit() {
    let files = [("sites", &*sites("Rent (k€/yr)", "2400", "0")), MONTHS];
    let read = |more: &str| {
        mapped(&files, &format!("[sites]\ncolumns.operating_cost = \"Rent (k€/yr)\"\n{more}"))
    };
    assert_eq!(cells(&read(""), Sites, OperatingCost), "200000|0|");
    for factor in ["0.0833", "1000"] {
        let instance = read(&format!("factors.operating_cost = {factor}"));
        assert_eq!(cells(&instance, Sites, OperatingCost), "200000|0|");
        assert_warns(&instance, "only repeats a part of the unit");
    }
    assert_refused(read("factors.operating_cost = 1.1"), &["in the unit's place, or on top"]);
    let on_top = read("factors.operating_cost = 1.1\nunits.operating_cost = \"k€/yr\"");
    assert_eq!(cells(&on_top, Sites, OperatingCost), "220000|0|");
}

#[test]
fn a_unit_that_does_not_fit_or_is_unknown_is_asked_about() {
    for heading in [
        "unit_cost (km)",
        "unit_cost (per pallet)",
        "unit_cost (€/kg)",
        "unit_cost (per firkin)",
        "unit_cost (€/h)",
    ] {
        assert_refused(
            with(&[("lanes", &lanes(heading, "1", "2"))]),
            &["lanes.csv, row 1", "unit_cost"],
        );
    }
    let matrix = "Distance (km),Hub,Town\nWorks,10,\nHub,,20";
    assert_refused(with(&[("lanes", matrix)]), &["Distance (km)", "money per unit"]);
    assert_refused(
        with(&[("sites", &sites("capacity (bushels)", "", "15"))]),
        &["\"bushels\"", "not understood"],
    );
    assert_refused(
        with(&[("demand", "customer,period,quantity\nTown,1,12 kg\nTown,2,12")]),
        &["kg"],
    );
}

#[test]
fn goods_may_be_counted_in_any_measure_throughout() {
    let instance = with(&[
        ("demand", "customer,quantity (MT)\nTown,10"),
        ("lanes", &lanes("cost (€/kg)", "1", "2")),
    ]);
    assert_eq!(cells(&instance, Lanes, UnitCost), "1000|2000");
}

#[test]
fn a_figure_of_a_site_by_weight_is_one_for_each_product() {
    let instance = with(&[
        ("products", "product,weight (g)\nPhone,200\nTV,8000"),
        ("sites", &sites("unit_cost (€/kg)", "5", "0")),
    ]);
    assert_eq!(cells(&instance, SiteProducts, UnitCost), "1|40");
}

#[test]
fn a_mapped_value_has_a_decimal_point_in_any_file() {
    let files = [("lanes", "from;to;unit_cost\nWorks;Hub;0,5\nHub;Town;std")];
    assert_eq!(
        cells(&mapped(&files, "lanes.values.unit_cost.std = 1.125"), Lanes, UnitCost),
        "0.5|1.125"
    );
}

#[test]
fn a_signed_percentage_is_a_change() {
    let instance = with(&[("scenarios", "scenario,demand_factor\nUp,+20%\nDown,-10%\nSame,100%")]);
    assert_eq!(cells(&instance, Scenarios, DemandFactor), "1.2|0.9|1");
}

#[test]
fn times_as_people_and_carriers_write_them() {
    let hours = ("settings", "name,value\ntime_unit,hours");
    let instance = with(&[("lanes", &lanes("unit_cost,time", "1,1h30", "2,D+2")), hours]);
    assert_eq!(cells(&instance, Lanes, Time), "1.5|48");
}

#[test]
fn a_period_may_stand_with_a_word_and_a_unit() {
    for (headings, expected) in
        [("Sales 2027,Sales 2028", "1|2"), ("Demand 2027 ('000),Demand 2028 ('000)", "1000|2000")]
    {
        let instance = with(&[("demand", &format!("customer,{headings}\nTown,1,2"))]);
        assert_eq!(cells(&instance, Demand, Period), "2027|2028");
        assert_eq!(cells(&instance, Demand, Quantity), expected);
    }
}

/// The base instance as a workbook, whose plant has an opening cost.
fn with_open_cost(write: impl Fn(&mut Worksheet)) -> Result<Instance> {
    let mut workbook = Workbook::new();
    for (name, text) in BASE {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        text.lines()
            .zip(0..)
            .for_each(|(line, row)| _ = sheet.write_row(row, 0, line.split(',')).unwrap());
        if name == "sites" {
            write(sheet.write(0, 4, "open_cost").unwrap());
        }
    }
    through_workbook(workbook.save_to_buffer().unwrap())
}

#[test]
fn a_number_format_may_name_a_unit() {
    for (format, stored, expected) in [
        ("0 \"k€\"", 100.0, "100000||"),
        ("#,##0, \"k€\"", 100_000.0, "100000||"),
        ("_-* #,##0\\ \"€\"_-;\\-* #,##0\\ \"€\"_-", 100.0, "100||"),
        ("#,##0_);(#,##0)", 100.0, "100||"),
    ] {
        let format = Format::new().set_num_format(format);
        let instance =
            with_open_cost(|sheet| _ = sheet.write_with_format(1, 4, stored, &format).unwrap());
        assert_eq!(cells(&instance, Sites, OpenCost), expected);
    }
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let instance = with_open_cost(|sheet| _ = sheet.write(1, 4, Formula::new("=2*50")).unwrap());
    assert_refused(instance, &["row 2, column open_cost", "never calculated"]);
    let formula = || Formula::new("=2*50").set_result("100");
    assert_eq!(
        cells(&with_open_cost(|sheet| _ = sheet.write(1, 4, formula()).unwrap()), Sites, OpenCost),
        "100||"
    );
}
