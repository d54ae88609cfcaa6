//! Period labels in time order, and order lines added up.

use super::forms::assert_refused;
use super::{assert_warns, cells, read, with};
use crate::error::Result;
use crate::input::Column::{Period, Quantity, ReturnRate};
use crate::input::TableKind::{Demand, Periods};
use crate::input::{AddUp, DateOrder, Instance, Reading};

fn of_labels<'a>(labels: impl Iterator<Item = &'a str>) -> Result<Instance> {
    let rows: String = labels.map(|label| format!("\nTown;{label};1")).collect();
    with(&[("demand", &format!("customer;period;quantity{rows}"))])
}

#[test]
fn labels_that_tell_their_order() {
    for labels in [
        "11.2027|12.2027|01.2028|02.2028",
        "9.203|10.203|1.2031",
        "Q4 2027|Q1 2028|2028-Q2|3Q28",
        "Nov-27|Dec 27|Jan-28|März 2028",
        "FY27|FY 2028|FY29",
        "2026/27|2027/28",
        "Q4 FY27|Q1 FY28",
        "2027A|2028F|2029 (plan)",
        "2027-W52|2028-W01|KW 10 2028",
        "H2 2027|H1 2028",
        "P1|P2|P10",
        "2027-01-01 06:00|2027-01-01 14:00|2027-01-02T06:00:00",
        "1/5/2027 9:00 AM|1/5/2027 1:00 PM|1/13/2027 9:00 AM",
        "02/01/27|13/01/27|01/02/27",
        "0.5|2|10",
    ] {
        assert_eq!(cells(&of_labels(labels.rsplit('|')), Periods, Period), labels);
    }
    assert_eq!(cells(&of_labels("Jan|Feb|Dec".split('|')), Periods, Period), "Jan|Feb|Dec");
}

#[test]
fn labels_that_do_not() {
    for (labels, words) in [
        ("Nov|Dec|Jan", "no clear place in time"),
        ("Q4|Q1", "no clear place in time"),
        ("Jan 24|Feb 21", "no clear place in time"),
        ("2027|Q1 2027", "shares its time"),
        ("Jan-27|2027-01", "shares its time"),
        ("2027.9|2027.10", "Add a periods table"),
    ] {
        assert_refused(of_labels(labels.split('|')), &[words]);
    }
    assert_warns(&of_labels("11|12|1|2".split('|')), "of the next year");
    assert_warns(
        &with(&[("periods", "period\n01.2028\n11.2027")]),
        "seems earlier than \"01.2028\"",
    );
}

#[test]
fn another_spelling_finds_its_listed_period() {
    let demand = ("demand", "customer,FY27,2028F,Total\nTown,1,2,3");
    assert_eq!(
        cells(&with(&[("periods", "period\n2027\n2028"), demand]), Demand, Period),
        "2027|2028"
    );
    let twice = ("demand", "customer,2027,2027.0\nTown,1,2");
    assert_refused(with(&[twice]), &["row 1", "both \"2027\" and \"2027.0\""]);
}

#[test]
fn order_lines_are_added_up_on_request() {
    let lines = "Order date,customer,qty,return_rate\n15/01/2027,Town,10,0.5\n01/02/2027,Town,30,0.1\n\
                 01/02/2027,Town,10,0.2\n03/07/2027,Town,5,0";
    let by = |add_up| read(&[("demand", lines)], Reading { add_up, ..Reading::default() });
    assert_refused(by(None), &["has a problem", "repeats row 3", "‘add_up’"]);
    assert_eq!(cells(&by(Some(AddUp::Period)), Demand, Quantity), "10|40|5");
    assert_eq!(cells(&by(Some(AddUp::Year)), Demand, Quantity), "55");
    let quarters = by(Some(AddUp::Quarter));
    assert_eq!(cells(&quarters, Periods, Period), "2027-Q1|2027-Q2|2027-Q3");
    assert_eq!(cells(&quarters, Demand, ReturnRate), "0.2|0");

    let unclear = [("demand", "date,customer,qty\n01/02/2027,Town,1")];
    let by_month =
        |dates| read(&unclear, Reading { add_up: Some(AddUp::Month), dates, ..Reading::default() });
    assert_refused(by_month(None), &["‘dates’"]);
    assert_eq!(cells(&by_month(Some(DateOrder::MonthFirst)), Periods, Period), "2027-01");

    let differing = [("demand", "customer,qty,delivery_target\nTown,1,5\nTown,1,6")];
    assert_refused(
        read(&differing, Reading { add_up: Some(AddUp::Period), ..Reading::default() }),
        &["Make the two agree"],
    );
}

#[test]
fn a_year_beside_a_month_is_one_period() {
    let demand = "Year,Month,customer,qty\n2028,Jan,Town,1\n2027,11,Town,2";
    assert_eq!(cells(&with(&[("demand", demand)]), Periods, Period), "2027-11|2028-01");
}
