//! `map.svg`: one plan in one period.

use std::collections::BTreeMap;

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Drawn, INK, MUTED, PALETTE, Page, font, labels, sized_page};
use crate::front::FrontPlan;
use crate::model::{BlockId, Id, IdVec, ModeId, Network, Role, SiteId};
use crate::report::atlas::{self, Atlas, Pixel, Pointer, is_return};
use crate::report::lateness::late_customers;
use crate::report::text::{printable, short};
use crate::report::view::View;

const ORIGIN: Pixel = [28.0, 92.0];
const SEA: RGBColor = RGBColor(232, 241, 248);
const LAND: RGBColor = RGBColor(251, 250, 246);
const BORDER: RGBColor = RGBColor(200, 205, 210);
const LATE: RGBColor = PALETTE[1];
const LABEL_SIZE: u32 = 14;
/// About the width and height of one letter of that size.
const LETTER: Pixel = [6.0, 13.0];
const LONGEST_LABEL: usize = 30;

struct Map<'a> {
    network: &'a Network,
    plan: &'a FrontPlan,
    block: BlockId,
    atlas: Atlas,
    marks: IdVec<SiteId, Option<Pixel>>,
}

fn on_page([x, y]: Pixel) -> (i32, i32) {
    ((x + ORIGIN[0]).round() as i32, (y + ORIGIN[1]).round() as i32)
}

pub fn map_svg(view: &View<'_>, block: BlockId) -> std::io::Result<String> {
    let network = view.network;
    let units = &view.units;
    let plan = view.plan();
    let atlas = Atlas::new(network);
    let marks = network.sites.ids().map(|site| atlas.mark_of(network, site)).collect();
    let map = Map { network, plan, block, atlas, marks };
    let subtitle = format!(
        "{}. Over all periods it costs {}, with {} of {} {}",
        view.full_name(view.featured),
        units.money(plan.cost()),
        units.words.amount,
        short(plan.impact()),
        units.delay
    );
    let title = format!("The network in period {}{}", network.label(block), view.what_if());
    sized_page((1020, 720), &title, &subtitle, |page| {
        map.ground(page)?;
        map.flows(page)?;
        map.sites(page)?;
        map.legend(page)
    })
}

fn draw_mark(page: &Page<'_>, role: Role, (x, y): (i32, i32)) -> Drawn {
    let ([red, green, blue], corners) = atlas::mark(role);
    let shape = |size: f64| {
        corners
            .iter()
            .map(|[dx, dy]| (x + (size * dx).round() as i32, y + (size * dy).round() as i32))
            .collect::<Vec<_>>()
    };
    if corners.is_empty() {
        return page.draw(&Circle::new((x, y), 3, RGBColor(red, green, blue).filled()));
    }
    page.draw(&Polygon::new(shape(9.0), WHITE))?;
    page.draw(&Polygon::new(shape(7.0), RGBColor(red, green, blue)))
}

/// A named mode has its own colour, and else the direction has.
fn draw_flow(
    page: &Page<'_>,
    ends: [(i32, i32); 2],
    mode: ModeId,
    is_return: bool,
    width: u32,
) -> Drawn {
    let plain = PALETTE[if is_return { 2 } else { 0 }];
    let colour =
        atlas::mode_colour(mode).map_or(plain, |[red, green, blue]| RGBColor(red, green, blue));
    match is_return {
        true => page.draw(&DashedPathElement::new(ends, 6, 4, colour.mix(0.7).stroke_width(width))),
        false => page.draw(&PathElement::new(ends, colour.mix(0.55).stroke_width(width))),
    }
}

impl Map<'_> {
    fn at(&self, site: SiteId) -> Option<(i32, i32)> {
        self.marks[site].map(on_page)
    }

    fn ground(&self, page: &Page<'_>) -> Drawn {
        let frame = [on_page([-2.0; 2]), on_page(atlas::SIZE.map(|side| side + 2.0))];
        page.draw(&Rectangle::new(
            frame,
            if self.atlas.ground.has_sea() { SEA } else { LAND }.filled(),
        ))?;
        for ring in &self.atlas.countries {
            let outline: Vec<_> = ring.iter().chain(ring.first()).copied().map(on_page).collect();
            page.draw(&Polygon::new(outline.clone(), LAND))?;
            page.draw(&PathElement::new(outline, BORDER))?;
        }
        for &(role, x) in &self.atlas.columns {
            page.draw_text(
                role.name(),
                &font(17, &MUTED).pos(Pos::new(HPos::Center, VPos::Center)),
                on_page([x, 14.0]),
            )?;
        }
        page.draw(&Rectangle::new(frame, BORDER))
    }

    fn flows(&self, page: &Page<'_>) -> Drawn {
        let mut links: BTreeMap<_, f64> = BTreeMap::new();
        for (lane, units) in self.plan.plan.flows_in(self.network, self.block) {
            let lane = &self.network.lanes[lane];
            *links.entry((lane.from, lane.to, lane.mode)).or_default() += units;
        }
        let most = links.values().copied().fold(0.0, f64::max);
        links.iter().try_for_each(|(&(from, to, mode), units)| {
            let [Some(start), Some(end)] = [from, to].map(|site| self.at(site)) else {
                return Ok(());
            };
            let width = 1 + (4.0 * (units / most).sqrt()) as u32;
            draw_flow(
                page,
                [start, end],
                mode,
                is_return(self.network.role(from), self.network.role(to)),
                width,
            )
        })
    }

    fn sites(&self, page: &Page<'_>) -> Drawn {
        let network = self.network;
        for pixel in network.with_role(Role::Customer).filter_map(|site| self.at(site)) {
            draw_mark(page, Role::Customer, pixel)?;
        }
        let late = late_customers(network, &self.plan.plan, self.block).into_keys();
        for pixel in late.filter_map(|(site, _)| self.at(site)) {
            page.draw(&Circle::new(pixel, 6, LATE.stroke_width(2)))?;
        }
        let is_shown = |&site: &SiteId| {
            let is_open = self.plan.plan.design.is_open(site, network.period_of(self.block));
            let is_far_customer =
                network.role(site) == Role::Customer && self.atlas.pointers[site].is_some();
            is_far_customer || (is_open && !self.plan.is_needless(network, site))
        };
        let open = network.sites.ids().filter(is_shown);
        let mut open: Vec<_> = open.filter_map(|site| Some((site, self.marks[site]?))).collect();
        let load = |site: SiteId| self.plan.account.loads[[site.index(), self.block.index()]];
        open.sort_by(|a, b| load(b.0).total_cmp(&load(a.0)));
        self.name_and_mark(page, &open)
    }

    fn name_and_mark(&self, page: &Page<'_>, sites: &[(SiteId, Pixel)]) -> Drawn {
        let name = |site: SiteId| -> String {
            let own = printable(&self.network.sites[site].name);
            let remark = self.atlas.pointers[site].map(Pointer::remark).unwrap_or_default();
            own.chars().take(LONGEST_LABEL).chain(remark.chars()).collect()
        };
        let size = |site| [LETTER[0] * name(site).chars().count() as f64, LETTER[1]];
        let marks: Vec<_> = sites.iter().map(|&(site, mark)| (mark, size(site))).collect();
        let style = font(LABEL_SIZE, &INK).pos(Pos::new(HPos::Center, VPos::Center));
        for (&(site, mark), label) in sites.iter().zip(labels::place(&marks, atlas::SIZE)) {
            if let Some(ends) = label.and_then(|label| label.leader) {
                page.draw(&PathElement::new(ends.map(on_page), INK))?;
            }
            draw_mark(page, self.network.role(site), on_page(mark))?;
            if let Some(pointer) = self.atlas.pointers[site] {
                let corners = pointer.arrow().map(|[dx, dy]| on_page([mark[0] + dx, mark[1] + dy]));
                page.draw(&Polygon::new(corners, INK))?;
            }
            if let Some(label) = label {
                page.draw_text(&name(site), &style, on_page(label.centre))?;
            }
        }
        Ok(())
    }

    fn legend(&self, page: &Page<'_>) -> Drawn {
        let (x, mut y) = on_page([atlas::SIZE[0] + 36.0, -18.0]);
        let mut entry = |label: &str| {
            y += 30;
            page.draw_text(
                label,
                &font(18, &INK).pos(Pos::new(HPos::Left, VPos::Center)),
                (x + 24, y),
            )
            .map(|()| y)
        };
        let is_drawn =
            |&role: &Role| self.network.with_role(role).any(|site| self.at(site).is_some());
        for role in Role::ALL.into_iter().filter(is_drawn) {
            draw_mark(page, role, (x, entry(role.name())?))?;
        }
        page.draw(&Circle::new((x, entry("late customer")?), 6, LATE.stroke_width(2)))?;
        for (label, is_return) in [("goods going out", false), ("goods coming back", true)] {
            let y = entry(label)?;
            draw_flow(page, [(x - 14, y), (x + 14, y)], ModeId::new(0), is_return, 3)?;
        }
        for (mode, name) in self.network.modes.entries().skip(1).take(atlas::MODE_COLOURS.len()) {
            let y = entry(&format!("by {}", printable(name).chars().take(14).collect::<String>()))?;
            draw_flow(page, [(x - 14, y), (x + 14, y)], mode, false, 3)?;
        }
        page.draw_text(
            self.atlas.ground.credit(),
            &font(LABEL_SIZE, &MUTED),
            on_page([atlas::SIZE[0] + 20.0, atlas::SIZE[1] - 10.0]),
        )
    }
}
