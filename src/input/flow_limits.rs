//! Contracts and law. A row that could not do what it says is an error.

use super::groups::Groups;
use super::interpret::Context;
use super::problem::{Problem, Problems, did_you_mean};
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{FlowLimit, Lane, ModeId, Network, Role, ShareOf};

const FIGURES: [Column; 4] = [Column::MinFlow, Column::MaxFlow, Column::MinShare, Column::MaxShare];

pub fn read<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &Network,
    problems: &mut Problems,
) -> Vec<FlowLimit> {
    // A lane that could not be read may be the one that a row means.
    let has_all_lanes = problems.is_empty();
    let mut limits = Vec::new();
    for row in context.tables[TableKind::FlowLimits].rows() {
        let Some(limit) = limit_of(context, groups, network, row, problems) else { continue };
        let unmatched = || has_all_lanes.then(|| unmatched(&limit, row, network)).flatten();
        match contradiction(&limit, row, network).or_else(unmatched) {
            Some(problem) => problems.add(problem),
            None => limits.push(limit),
        }
    }
    limits
}

fn limit_of<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &Network,
    row: Row<'a>,
    problems: &mut Problems,
) -> Option<FlowLimit> {
    let [from, to] = [Column::From, Column::To].map(|column| match row.is_filled(column) {
        true => groups.party(row, column, problems).map(Some),
        false => Some(None),
    });
    let product = context.products.scope(row, Column::Product, problems);
    let period = context.periods.scope(row, Column::Period, problems);
    let mode = mode_of(row, network).map_err(|problem| problems.add(problem));
    Some(FlowLimit {
        row: row.index() + 2,
        from: from?,
        to: to?,
        product: product?,
        mode: mode.ok()?,
        period: period?,
        min: row.amount(Column::MinFlow),
        max: row.limit(Column::MaxFlow),
        min_share: row.amount(Column::MinShare),
        max_share: row.limit(Column::MaxShare),
        first_outlet: None,
        share_of: match row.text(Column::ShareOf) {
            Some("demand") => ShareOf::Demand,
            Some("returns") => ShareOf::Returns,
            _ => ShareOf::Arrivals,
        },
    })
}

fn mode_of(row: Row<'_>, network: &Network) -> Result<Option<ModeId>, Problem> {
    let Some(name) = row.text(Column::Mode) else { return Ok(None) };
    network.modes.ids().find(|&mode| network.modes[mode] == name).map(Some).ok_or_else(|| {
        let hint = did_you_mean(name, network.modes.iter().skip(1).map(String::as_str));
        let message =
            format!("no lane has this mode.{hint} Correct it, or leave it blank for all.");
        row.problem(Column::Mode, message)
    })
}

fn contradiction(limit: &FlowLimit, row: Row<'_>, network: &Network) -> Option<Problem> {
    let has_share = row.is_filled(Column::MinShare) || row.is_filled(Column::MaxShare);
    let names_customers = network.with_role(Role::Customer).any(|site| limit.names(site));
    let (column, message) = match limit.share_of {
        _ if !FIGURES.into_iter().any(|column| row.is_filled(column)) => (
            Column::MinFlow,
            "this row limits nothing. Fill in min, max, min_share or max_share, or delete it.",
        ),
        _ if limit.min > limit.max => {
            (Column::MinFlow, "this is above the row's max. Lower it, or raise the max.")
        }
        _ if limit.min_share > limit.max_share => (
            Column::MinShare,
            "this is above the row's max_share. Lower it, or raise the max_share.",
        ),
        ShareOf::Demand | ShareOf::Returns if has_share && !names_customers => (
            Column::ShareOf,
            "this share is of the customers that from or to names, and they name none. Write \
             customer in one of them, or a group of customers.",
        ),
        ShareOf::Arrivals if has_share && limit.from.is_none() && limit.mode.is_none() => (
            Column::ShareOf,
            "with no from and no mode, the lanes of this row are all that reach its sites, so their \
             share is always 1. Fill in from or mode, or make it a share of demand or returns.",
        ),
        _ => return None,
    };
    Some(row.problem(column, message.into()))
}

fn unmatched(limit: &FlowLimit, row: Row<'_>, network: &Network) -> Option<Problem> {
    let matches =
        |lane: &Lane| limit.counts(lane) && limit.period.is_none_or(|own| lane.runs_in(own));
    if network.lanes.iter().any(matches) {
        return None;
    }
    let message = format!(
        "this row matches no lane: none carries {}. Correct the row, add such a lane, or delete the row.",
        limit.in_words(network)
    );
    Some(row.problem(if limit.from.is_some() { Column::From } else { Column::To }, message))
}
