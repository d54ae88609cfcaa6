//! Brings every figure that carries a unit to the instance's own units.

use std::collections::HashSet;

use super::dimension::Per;
use super::goods::{self, Product, common, is_same};
use super::own::{OwnUnits, first_without};
use super::scale::{Scale, Scaler};
use super::{Base, Dimension, Goods, Load, Measure, Mention, MentionId, Mentions, Origin};
use crate::input::problem::{Problem, Problems};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables, Value};
use crate::input::untidy::aliases;
use crate::input::{Reading, values};

/// Their figures per pallet, truck or the like are left to be priced lane by lane.
const RATE_CARDS: [TableKind; 3] = [TableKind::Lanes, TableKind::Rates, TableKind::Tariffs];

/// What pricing a rate card needs to know.
pub struct Converted {
    pub goods: Goods,
    mentions: Mentions,
    /// By mention.
    scales: Vec<Scale>,
}

/// With fifteen digits. That drops the noise of a product, so that it reads as if typed.
pub fn rounded(figure: f64) -> f64 {
    const EXACT_POWERS: std::ops::RangeInclusive<f64> = 0.0..=22.0;
    let decimals = 14.0 - libm::log10(figure.abs()).floor();
    if figure.fract() == 0.0 || !EXACT_POWERS.contains(&decimals) {
        return figure;
    }
    let shift = (0..decimals as u32).fold(1.0, |shift, _| shift * 10.0);
    (figure * shift).round() / shift
}

pub fn convert(
    tables: &mut Tables,
    mentions: Mentions,
    reading: &Reading,
    problems: &mut Problems,
) -> Converted {
    let own = OwnUnits::settle(tables, &mentions, problems);
    let mut scaler = Scaler {
        own: &own,
        goods: &Goods::default(),
        capacity: None,
        exchange_rates: &reading.mapping.exchange_rates,
        adds_up: reading.add_up.is_some(),
    };
    // The products' sizes come first, as all other goods are converted by them.
    for column in [Column::Weight, Column::Cube, Column::UnitsPerPallet] {
        let products = &mut tables[TableKind::Products];
        for index in 0..products.len() {
            let Value::Measured(size, id) = *products.row(index).get(column) else { continue };
            let multiplier = scaler.scale(&mentions[id], problems).multiplier;
            products.set(index, column, rounded(size * multiplier).into());
        }
    }
    let mut goods = Goods::new(tables, &mentions);
    scaler.capacity = capacity_measure(tables, &mentions, &mut goods);
    scaler.goods = &goods;
    let scales: Vec<_> = mentions.iter().map(|own| scaler.scale(own, problems)).collect();
    own.ensure_one_currency(&in_own_currency(&mentions, &scales), problems);
    let converted = Converted { goods, mentions, scales };
    converted.remark_on_goods(tables, problems);
    for kind in TableKind::ALL {
        for &column in kind.columns() {
            converted.convert_column(tables, kind, column, reading, problems);
        }
    }
    converted
}

/// One factor cannot be the rate of exchange of a column with several currencies.
fn in_own_currency<'m>(mentions: &'m Mentions, scales: &[Scale]) -> Vec<&'m Mention> {
    let is_mixed = |own: &Mention| {
        let is_beside = |other: &&Mention| other.column == own.column && other.factor == own.factor;
        let mut others =
            mentions.iter().filter(is_beside).filter_map(|other| other.unit().currency);
        let currency =
            own.unit().currency.filter(|_| own.origin == Origin::Cell && own.factor.is_some());
        currency.is_some_and(|currency| others.any(|other| !currency.may_be(other)))
    };
    let kept =
        mentions.iter().zip(scales).filter(|(own, scale)| scale.keeps_currency || is_mixed(own));
    kept.map(|(mention, _)| mention).collect()
}

/// What capacities count, where that is not simply the products' units. Products that take
/// different amounts of it get these as their volumes.
fn capacity_measure(tables: &mut Tables, mentions: &Mentions, goods: &mut Goods) -> Option<Load> {
    let of_capacity = mentions.binding().filter(|own| own.dimension.base == Base::Capacity);
    // Products are read before sites, so a volume's own measure comes first.
    let mut loads = of_capacity.filter_map(Mention::goods);
    let first = loads.next()?;
    if tables[TableKind::Products].has(Column::Volume) {
        return Some(first);
    }
    let volumes = || goods.products.iter().map(|own| own.unit_in(first));
    let is_needed =
        common(volumes()).is_none() && loads.all(|own| own.measure.is_like(first.measure));
    let volumes: Vec<f64> = volumes().collect::<Option<_>>().filter(|_| is_needed)?;
    for (index, volume) in volumes.into_iter().enumerate() {
        goods.products[index].volume = volume;
        tables[TableKind::Products].set(index, Column::Volume, rounded(volume).into());
    }
    Some(first)
}

impl Converted {
    /// The goods that a figure of a rate card still counts, or is for, and where that is said.
    pub fn pending(&self, value: &Value) -> Option<(Load, &Mention)> {
        let Value::Measured(_, id) = value else { return None };
        Some((self.scales[id.index()].load?, &self.mentions[*id]))
    }

    pub fn has_pending(&self) -> bool {
        self.scales.iter().any(|scale| scale.load.is_some())
    }

    /// Says that a product cannot be had in a load, and how to mend that.
    pub fn doubt(&self, mention: &Mention, product: &Product, load: Load) -> Problem {
        let cause = match load.measure {
            Measure::Unknown(_) => "is not understood.",
            _ => "is not what the demand is counted in.",
        };
        mention.problem(format!("{cause} {}", goods::remedy(product, load)))
    }

    fn convert_column(
        &self,
        tables: &mut Tables,
        kind: TableKind,
        column: Column,
        reading: &Reading,
        problems: &mut Problems,
    ) {
        let for_all = |(mention, scale): (&Mention, &Scale)| {
            let Some(load) = scale.load else { return Some(1.0) };
            common(self.goods.products.iter().map(|own| own.multiplier(mention, load)))
        };
        let is_here = |own: &(&Mention, &Scale)| own.0.column == column;
        if !self.mentions.iter().zip(&self.scales).any(|own| is_here(&own)) {
            return;
        }
        let for_all: Vec<_> = self.mentions.iter().zip(&self.scales).map(for_all).collect();
        for index in 0..tables[kind].len() {
            let row = tables[kind].row(index);
            let Value::Measured(figure, id) = *row.get(column) else { continue };
            let scaled = |multiplier: f64| match is_same(multiplier, 1.0) {
                true => figure,
                false => rounded(figure * multiplier),
            };
            let multiplier = self.scales[id.index()].multiplier;
            let of_goods = for_all[id.index()];
            let is_pending = RATE_CARDS.contains(&kind) || column == Column::ShipmentSize;
            let value = match of_goods.or_else(|| self.for_row(row, id)) {
                _ if is_pending && !of_goods.is_some_and(|own| is_same(own, 1.0)) => {
                    Value::Measured(scaled(multiplier), id)
                }
                _ if self.mentions[id].dimension == Dimension::INTEREST
                    && !is_same(multiplier, 1.0) =>
                {
                    Value::Number(rounded(libm::expm1(multiplier * libm::log1p(figure))))
                }
                Some(of_goods) => Value::Number(scaled(multiplier * of_goods)),
                None => self.by_product(tables, (kind, index), (scaled(multiplier), id), problems),
            };
            tables[kind].set(index, column, value);
            values::validate_converted(tables[kind].row(index), column, reading, problems);
        }
    }

    fn for_row(&self, row: Row<'_>, id: MentionId) -> Option<f64> {
        let load = self.scales[id.index()].load?;
        common(self.goods.of_row(row).iter().map(|own| own.multiplier(&self.mentions[id], load)))
    }

    /// For a figure that is another one for each product. A site's goes to `site_products`.
    fn by_product(
        &self,
        tables: &mut Tables,
        (kind, index): (TableKind, usize),
        (figure, id): (f64, MentionId),
        problems: &mut Problems,
    ) -> Value {
        let mention = &self.mentions[id];
        let column = mention.column;
        let row = tables[kind].row(index);
        let Some(load) = self.scales[id.index()].load else { return figure.into() };
        let mut figures = Vec::new();
        for product in self.goods.of_row(row) {
            let Some(multiplier) = product.multiplier(mention, load) else {
                problems.add(self.doubt(mention, product, load));
                return figure.into();
            };
            figures.push((product.name.as_str(), rounded(figure * multiplier)));
        }
        let site = row.get(Column::Site).clone();
        let sites: HashSet<_> = tables[TableKind::Sites].names(Column::Site).into_iter().collect();
        let listed = &tables[TableKind::SiteProducts];
        let is_for_group = |row: Row<'_>| {
            row.is_filled(column) && row.text(Column::Site).is_some_and(|own| !sites.contains(own))
        };
        let may_go_there = kind == TableKind::Sites
            && TableKind::SiteProducts.columns().contains(&column)
            && !listed.rows().any(is_for_group);
        if !may_go_there {
            problems.add(mention.problem(
                "is another amount for each product, and this figure must hold for all. Give it in \
                 units, or in a row for each product where its table has products.",
            ));
            return figure.into();
        }
        add_site_products(&mut tables[TableKind::SiteProducts], &site, column, &figures);
        // Every product has its own figure now. A filled cell keeps what it allows, such as resale.
        figures.first().map_or(figure, |own| own.1).into()
    }

    fn remark_on_goods(&self, tables: &Tables, problems: &mut Problems) {
        let mentions = &self.mentions;
        let loads = || mentions.binding().filter_map(|own| Some((own, own.goods()?)));
        for (mention, load) in loads().filter(|own| own.0.column == Column::Quantity) {
            let is_elsewhere =
                loads().any(|own| own.0.column != mention.column && own.1.measure == load.measure);
            match load.measure {
                Measure::Unknown(_) if is_elsewhere => {
                    problems.warn(
                        mention.problem("is unknown, and is taken for what goods are counted in."),
                    );
                }
                Measure::Unknown(_) => problems.add(mention.problem(
                    "is not understood. Correct it. If it is what all goods are counted in, delete \
                     it, or write units.quantity = \"\" in a mapping.",
                )),
                _ => {}
            }
        }
        let saying = |words: &str| {
            mentions.binding().find(|own| {
                let mut said = own.stated.wording.split(|c: char| !c.is_alphabetic());
                said.any(|word| aliases::among(words, &word.to_lowercase()))
            })
        };
        if let Some(ton) = saying("ton tons").filter(|_| saying("lb lbs cwt").is_some()) {
            problems.add(ton.problem(
                "may be 2,000 lb or 1,000 kg, as other figures are in pounds. Write tonne, or per 2000 lb.",
            ));
        }
        let is_per_unit = |own: Dimension| own.is_per_unit && own.per != Per::Time;
        self.warn_of_bare(tables, Column::Quantity, is_per_unit, problems);
        let is_capacity = |own: Dimension| own.base == Base::Capacity && own.per == Per::Period;
        self.warn_of_bare(tables, Column::Capacity, is_capacity, problems);
    }

    /// Where one column is converted to units, its fellows without a unit may be meant like it.
    fn warn_of_bare(
        &self,
        tables: &Tables,
        column: Column,
        is_fellow: impl Fn(Dimension) -> bool,
        problems: &mut Problems,
    ) {
        let is_converted = |(mention, scale): &(&Mention, &Scale)| {
            let changes = |load| {
                self.goods.products.iter().filter_map(move |own| own.multiplier(mention, load))
            };
            mention.column == column
                && scale.load.is_some_and(|load| changes(load).any(|own| !is_same(own, 1.0)))
        };
        let Some((mention, _)) = self.mentions.iter().zip(&self.scales).find(is_converted) else {
            return;
        };
        let has_goods = |own: &Mention| own.goods().or(own.implied_load).is_some();
        if let Some((row, bare)) = first_without(tables, &self.mentions, is_fellow, has_goods) {
            problems.warn(row.problem(bare, format!(
                "this names no goods, so it is taken to go by the products' units, and not by {}. If \
                 that is meant, put it in this heading too.",
                mention.subject()
            )));
        }
    }
}

/// A figure that the table has already stays.
fn add_site_products(table: &mut Table, site: &Value, column: Column, figures: &[(&str, f64)]) {
    let of_site = table.rows().filter(|row| row.get(Column::Site) == site);
    let listed: Vec<_> =
        of_site.map(|row| (row.get(Column::Product).to_string(), row.index())).collect();
    for &(product, figure) in figures {
        match listed.iter().find(|own| own.0 == product) {
            Some(&(_, index)) if table.row(index).is_filled(column) => {}
            Some(&(_, index)) => table.set(index, column, figure.into()),
            None => table.push([
                (Column::Site, site.clone()),
                (Column::Product, product.into()),
                (column, figure.into()),
            ]),
        }
    }
}
