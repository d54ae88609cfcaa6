//! Every filled cell is used, or listed as ignored.

use super::forms::assert_refused;
use super::{assert_warns, cells, mapped, read, warnings, with};
use crate::input::Column::*;
use crate::input::TableKind::{self, Demand, Lanes, Sites};
use crate::input::{AddUp, DateOrder, Reading};

fn by_month(demand: &str, dates: Option<DateOrder>) -> crate::error::Result<crate::Instance> {
    read(&[("demand", demand)], Reading { add_up: Some(AddUp::Month), dates, ..Reading::default() })
}

#[test]
fn a_diagonal_counts_where_two_sites_share_the_name() {
    let instance = with(&[
        ("sites", "site,role\nLyon,plant\nHub,distribution"),
        ("demand", "customer,quantity\nLyon,1"),
        ("lanes", ",Lyon,Hub\nLyon,1,2\nHub,3,0"),
    ]);
    assert_eq!(cells(&instance, Lanes, To), "Lyon|Hub|Lyon");
    assert_eq!(cells(&instance, Lanes, UnitCost), "1|2|3");
}

#[test]
fn a_column_of_words_that_may_change_the_plan_is_a_warning() {
    assert_warns(
        &with(&[("site_periods", "site,period,status\nHub,1,closed")]),
        "\"status\" is ignored",
    );
    assert_warns(
        &with(&[("demand", "customer,quantity,State of order\nTown,1,cancelled")]),
        "State of order",
    );
    assert_eq!(warnings(&with(&[("demand", "customer,quantity,Contact\nTown,1,reception")])), "");
}

#[test]
fn what_is_passed_over_is_listed() {
    let demand = "Our plan\ncustomer,quantity,Contact\nTown,10,reception\nSource: sales team";
    let instance = with(&[("demand", demand)]).unwrap();
    let sheet = instance.provenance.sheets.iter().find(|own| own.source == "demand.csv").unwrap();
    assert!(sheet.headings.contains(&("Contact".into(), None)));
    assert_eq!(
        sheet.ignored.in_words().collect::<Vec<_>>(),
        ["a title, in row 1", "a footnote, in row 4"]
    );
}

#[test]
fn a_blank_probability_beside_others_is_asked_about() {
    assert_refused(
        with(&[("scenarios", "scenario,probability\nA,0.8\nB,")]),
        &["row 3, column probability"],
    );
}

#[test]
fn listed_products_along_the_top_are_no_periods() {
    let instance = with(&[("products", "product\nP1\nP2"), ("demand", "customer,P1,P2\nTown,1,2")]);
    assert_eq!([Product, Period].map(|own| cells(&instance, Demand, own)), ["P1|P2", "|"]);
}

#[test]
fn order_lines_without_a_date_with_dots_or_with_credit_notes() {
    assert_refused(
        by_month("customer,date,quantity\nTown,2027-01-05,1\nTown,,5", None),
        &["row 3", "no date"],
    );
    let dotted = "customer,date,quantity\nTown,01.02.2027,1";
    assert_eq!(cells(&by_month(dotted, Some(DateOrder::MonthFirst)), Demand, Period), "2027-01");
    assert_eq!(cells(&by_month(dotted, None), Demand, Period), "2027-02");
    let credited = "customer,date,quantity\nTown,2027-01-05,10\nTown,2027-01-09,-3";
    assert_eq!(cells(&by_month(credited, None), Demand, Quantity), "7");
    assert_refused(with(&[("demand", "customer,quantity\nTown,-3")]), &["credit note", "‘add_up’"]);
}

#[test]
fn a_sum_without_a_label_and_ids_with_a_point() {
    let instance = with(&[
        ("sites", "site,role,capacity\n101,plant,30\n102,plant,12\n,,42"),
        ("lanes", "from,to,unit_cost\n101.0,Town,1"),
    ]);
    assert_eq!(cells(&instance, Sites, Site), "101|102|Town");
    assert_eq!(cells(&instance, Lanes, From), "101");
}

#[test]
fn a_mapping_skips_and_filters_rows() {
    let demand = "customer,period,quantity,Kind\nTown,1,1,sale\nTown,2,2,sample\nTown,3,3,sale\nTown,4,40,sale";
    for (rule, expected) in [
        ("skip_rows = [2, \"4-\"]", "2"),
        ("keep.Kind = \"sale\"", "1|3|40"),
        ("drop = { Kind = [\"sample\", \"gift\"], quantity = \"> 10\" }", "1|3"),
    ] {
        let instance = mapped(&[("demand", demand)], &format!("[demand]\n{rule}"));
        assert_eq!(cells(&instance, Demand, Quantity), expected, "{rule}");
        assert!(
            instance
                .unwrap()
                .provenance
                .sheets
                .iter()
                .any(|own| own.ignored.in_words().any(|words| words.contains("mapping")))
        );
    }
    assert_refused(
        mapped(&[("demand", demand)], "demand.keep.Knid = \"sale\""),
        &["Did you mean \"Kind\"?"],
    );
}

#[test]
fn a_mapping_looks_a_column_up_in_another_sheet() {
    let mapping = "[demand]\ncolumns.return_rate = \"Back\"\n\
                   [[demand.lookups]]\nsource = \"terms\"\nby = \"customer\"\nkey = \"Account\"\ntake = [\"Back\"]";
    let read = |terms: &str| mapped(&[("terms", &format!("Account,Back\n{terms}"))], mapping);
    assert_eq!(cells(&read("Other,1%\ntown,25%"), Demand, ReturnRate), "0.25");
    assert_refused(read("Other,1%"), &["\"Town\""]);
    assert_refused(read("Town,1%\nTown,2%"), &["terms.csv, row 3"]);
}

#[test]
fn a_sum_of_scenarios_and_a_row_of_dashes_are_no_entries() {
    let scenarios = |last: &str| {
        with(&[("scenarios", &format!("scenario,probability\n-,-\nLow,40\nHigh,60\n{last}"))])
    };
    for last in ["Total,100", "```", "=====,====="] {
        assert_eq!(cells(&scenarios(last), TableKind::Scenarios, Scenario), "Low|High", "{last}");
    }
    assert_warns(&scenarios("Total,10"), "taken for a scenario");
}
