//! Percentages, units and placeholders.

use super::forms::assert_refused;
use super::{assert_warns, cells, warnings, with};
use crate::input::Column::*;
use crate::input::TableKind::{Demand, Lanes, Rates, Sites};

const IN_HOURS: (&str, &str) = ("settings", "name,value\ntime_unit,hours\ncurrency,EUR");

fn sites(headings: &str, works: &str, hub: &str) -> String {
    format!("site,role,{headings}\nWorks,plant,{works}\nHub,distribution,{hub}\nTown,customer")
}

#[test]
fn a_percent_heading_goes_by_the_whole_column() {
    let read = |heading: &str, [first, second]: [&str; 2]| {
        let text =
            format!("customer,period,quantity,{heading}\nTown,1,9,{first}\nTown,2,9,{second}");
        with(&[("demand", &text)])
    };
    for heading in
        ["Return rate %", "return_rate (%)", "Returns %", "% returns", "Return rate in percent"]
    {
        let instance = read(heading, ["5", "0.5"]);
        assert_eq!(
            (cells(&instance, Demand, ReturnRate), warnings(&instance)),
            ("0.05|0.005".into(), "".into()),
            "{heading}"
        );
    }
    let fractions = read("Return rate %", ["0.25", "100%"]);
    assert_eq!(cells(&fractions, Demand, ReturnRate), "0.25|1");
    assert_warns(&fractions, "read as fractions");
    assert_refused(read("Return rate %", ["1", "0.5"]), &["fractions or percentages"]);
}

#[test]
fn money_with_a_unit_in_its_heading_or_its_cell() {
    for (heading, figure) in [
        ("Open cost EUR", "15000"),
        ("Open cost in €", "15000"),
        ("open_cost (k€)", "15"),
        ("Opening cost kEUR", "15"),
        ("Open cost (EUR '000)", "15"),
        ("Investment (Mio EUR)", "0.015"),
        ("open_cost", "15k"),
        ("open_cost", "€0.015m"),
        ("open_cost", "15 TEUR"),
    ] {
        let instance = with(&[("sites", &sites(heading, "0", figure)), IN_HOURS]);
        assert_eq!(cells(&instance, Sites, OpenCost), "0|15000|", "{heading} {figure}");
    }
    let in_thousands = ("settings", "name,value\ncurrency,kEUR");
    let instance = with(&[("sites", &sites("open_cost (kEUR)", "0", "15")), in_thousands]);
    assert_eq!(cells(&instance, Sites, OpenCost), "0|15|");
    let titled = with(&[("sites", &format!("In EUR '000\n{}", sites("open_cost", "0", "5")))]);
    assert_eq!(cells(&titled, Sites, OpenCost), "0|5000|");
}

#[test]
fn currencies_must_agree() {
    assert_refused(
        with(&[("sites", &sites("open_cost", "$9", "¥16"))]),
        &["row 3", "no rates of exchange"],
    );
    let lanes = ("lanes", "from,to,Cost USD\nWorks,Hub,1\nHub,Town,2");
    assert_refused(
        with(&[("sites", &sites("open_cost (EUR)", "1", "2")), lanes]),
        &["\"USD\"", "\"EUR\""],
    );
    assert_eq!(warnings(&with(&[("sites", &sites("open_cost", "$9", "16 USD"))])), "");
    assert_refused(with(&[lanes, IN_HOURS]), &["the currency in settings"]);
}

#[test]
fn times_are_brought_to_the_time_unit() {
    let lanes = |heading: &str, time: &str| {
        format!("from,to,unit_cost,{heading}\nWorks,Hub,1,6\nHub,Town,2,{time}")
    };
    for time in ["36h", "1.5 days", "2160 min", "36:00", "36"] {
        assert_eq!(
            cells(&with(&[("lanes", &lanes("time", time)), IN_HOURS]), Lanes, Time),
            "6|36",
            "{time}"
        );
    }
    for heading in ["Transit time (days)", "time_days", "Days"] {
        assert_eq!(
            cells(&with(&[("lanes", &lanes(heading, "2")), IN_HOURS]), Lanes, Time),
            "144|48",
            "{heading}"
        );
    }
    assert_eq!(cells(&with(&[("lanes", &lanes("time (days)", "2"))]), Lanes, Time), "6|2");
    assert_refused(with(&[("lanes", &lanes("time", "2 days"))]), &["Set time_unit"]);
    assert_refused(with(&[("lanes", &lanes("time", "30m")), IN_HOURS]), &["not a number"]);
}

#[test]
fn miles_become_km() {
    let rates = |speed: &str| {
        let text = format!(
            "from_role,to_role,cost_per_mile,Max miles,{speed}\nplant,distribution,1.609344,100,50"
        );
        with(&[("rates", &text), ("settings", "name,value\ntime_unit,days")])
    };
    let figures =
        [CostPerKm, MaxKm, Speed].map(|column| cells(&rates("Speed (mph)"), Rates, column));
    let figures = figures.map(|text| (text.parse::<f64>().unwrap() * 1e4).round() / 1e4);
    assert_eq!(figures, [1.0, 160.9344, 1931.2128]);
    assert_refused(rates("speed"), &["this speed has no unit"]);
}

#[test]
fn a_figure_per_month_does_not_pass_for_one_per_year() {
    let demand = ("demand", "customer,period,quantity\nTown,2027,1");
    let monthly = with(&[("sites", &sites("Operating cost per month", "1", "2")), demand]);
    assert_eq!(cells(&monthly, Sites, OperatingCost), "12|24|");
    let yearly = with(&[("sites", &sites("Annual operating cost", "1", "2")), demand]);
    assert_eq!(cells(&yearly, Sites, OperatingCost), "1|2|");
}

#[test]
fn a_dash_is_a_blank_with_a_warning_where_that_is_not_zero() {
    assert_eq!(warnings(&with(&[("sites", &sites("unit_cost", "-", "€ -"))])), "");
    let instance = with(&[("sites", &sites("capacity", "-", "1.5k"))]);
    assert_eq!(cells(&instance, Sites, Capacity), "|1500|");
    assert_warns(&instance, "means no limit");
}

#[test]
fn an_error_value_is_never_a_name_or_a_blank() {
    for error in
        ["#CALC!", "#SPILL!", "#N/A", "#BLOCKED!", "#GETTING_DATA", "#¡VALOR!", "Err:502", "#####"]
    {
        let demand = format!("customer,product,quantity\nTown,{error},1");
        assert_refused(with(&[("demand", &demand)]), &["a formula here gives an error"]);
    }
    assert!(with(&[("demand", "customer,product,quantity\nTown,#1,1")]).is_ok());
}

#[test]
fn degrees_minutes_and_seconds() {
    let instance = with(&[("sites", &sites("lat,lon", "52°30'N,W 13°15'36″", "-33.5,18E"))]);
    assert_eq!(
        [Latitude, Longitude].map(|own| cells(&instance, Sites, own)),
        ["52.5|-33.5|", "-13.26|18|"]
    );
}
