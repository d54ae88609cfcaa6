//! The programme as a free-format MPS file or an LP file.

use std::io::{Result, Write};

use crate::milp::{Constraint, Milp};

/// Some readers refuse long lines, and most refuse anything but ASCII.
const LONGEST_NAME: usize = 60;
const TERMS_PER_LINE: usize = 5;

fn legend(milp: &Milp<'_>, comment: &str, out: &mut impl Write) -> Result<()> {
    let network = milp.network;
    writeln!(
        out,
        "{comment} A closed-loop supply chain, from loopfront. The objective is total cost."
    )?;
    let lists: [(char, Vec<&String>); 5] = [
        ('s', network.sites.iter().map(|site| &site.name).collect()),
        ('p', network.products.iter().map(|product| &product.name).collect()),
        ('m', network.modes.iter().skip(1).collect()),
        ('t', network.periods.iter().collect()),
        (
            'w',
            network.scenarios.iter().map(|own| &own.name).filter(|name| !name.is_empty()).collect(),
        ),
    ];
    for (letter, names) in lists {
        for (name, number) in names.into_iter().zip(1..) {
            let shown: String = name.escape_default().take(LONGEST_NAME).collect();
            writeln!(out, "{comment} {letter}{number}: {shown}")?;
        }
    }
    Ok(())
}

/// The row's sense, as MPS and LP write it, and its right-hand side.
fn sense(row: &Constraint) -> (char, &'static str, f64) {
    match row.range {
        [low, high] if low == high => ('E', "=", low),
        [low, _] if low.is_finite() => ('G', ">=", low),
        [_, high] => ('L', "<=", high),
    }
}

pub fn write_mps(milp: &Milp<'_>, out: &mut impl Write) -> Result<()> {
    legend(milp, "*", out)?;
    writeln!(out, "NAME loopfront\nROWS\n N cost")?;
    for (index, row) in milp.rows.iter().enumerate() {
        writeln!(out, " {} {}_{index}", sense(row).0, row.kind)?;
    }
    writeln!(out, "COLUMNS")?;
    let mut is_marked = false;
    for (index, (column, entries)) in milp.columns.iter().zip(milp.transposed()).enumerate() {
        if std::mem::replace(&mut is_marked, column.is_integer) != column.is_integer {
            writeln!(out, "    MARKER 'MARKER' '{}'", if is_marked { "INTORG" } else { "INTEND" })?;
        }
        let name = milp.name(index);
        writeln!(out, "    {name} cost {:?}", column.cost)?;
        entries.iter().try_for_each(|&(row, factor)| {
            writeln!(out, "    {name} {}_{row} {factor:?}", milp.rows[row].kind)
        })?;
    }
    writeln!(out, "{}RHS", if is_marked { "    MARKER 'MARKER' 'INTEND'\n" } else { "" })?;
    for (index, row) in milp.rows.iter().enumerate().filter(|(_, row)| sense(row).2 != 0.0) {
        writeln!(out, "    RHS {}_{index} {:?}", row.kind, sense(row).2)?;
    }
    writeln!(out, "BOUNDS")?;
    for (index, column) in milp.columns.iter().enumerate() {
        match column.range {
            [low, high] if low == high => writeln!(out, " FX BOUND {} {low:?}", milp.name(index))?,
            [_, high] if high.is_finite() => {
                writeln!(out, " UP BOUND {} {high:?}", milp.name(index))?
            }
            // Without this, some readers take an integer column for a binary one.
            _ if column.is_integer => writeln!(out, " PL BOUND {}", milp.name(index))?,
            _ => {}
        }
    }
    writeln!(out, "ENDATA")
}

pub fn write_lp(milp: &Milp<'_>, out: &mut impl Write) -> Result<()> {
    legend(milp, "\\", out)?;
    write!(out, "Minimize\n cost:")?;
    write_terms(
        milp,
        &milp.columns.iter().map(|column| column.cost).enumerate().collect::<Vec<_>>(),
        out,
    )?;
    writeln!(out, "\nSubject To")?;
    for (index, row) in milp.rows.iter().enumerate() {
        write!(out, " {}_{index}:", row.kind)?;
        write_terms(milp, if row.terms.is_empty() { &[(0, 0.0)] } else { &row.terms }, out)?;
        writeln!(out, " {} {:?}", sense(row).1, sense(row).2)?;
    }
    writeln!(out, "Bounds")?;
    for (index, column) in
        milp.columns.iter().enumerate().filter(|(_, column)| column.range[1].is_finite())
    {
        writeln!(out, " {:?} <= {} <= {:?}", column.range[0], milp.name(index), column.range[1])?;
    }
    writeln!(out, "General")?;
    for index in (0..milp.columns.len()).filter(|&index| milp.columns[index].is_integer) {
        writeln!(out, " {}", milp.name(index))?;
    }
    writeln!(out, "End")
}

fn write_terms(milp: &Milp<'_>, terms: &[(usize, f64)], out: &mut impl Write) -> Result<()> {
    for (place, &(column, factor)) in terms.iter().enumerate().filter(|_| !milp.columns.is_empty())
    {
        let gap = if place > 0 && place % TERMS_PER_LINE == 0 { "\n  " } else { " " };
        write!(
            out,
            "{gap}{} {:?} {}",
            if factor < 0.0 { '-' } else { '+' },
            factor.abs(),
            milp.name(column)
        )?;
    }
    Ok(())
}
