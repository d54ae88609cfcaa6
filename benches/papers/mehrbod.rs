//! SPGA against IPGA, under each decoder and headroom.

use std::path::Path;

use crate::study::{Study, draws, least, most};
use crate::support::{Outcome, header, mean};

const RIVALS: [&str; 2] = ["spga", "ipga"];
/// Each decoder with its draws and runs. Exact routing takes too long for as many as the others.
const DECODERS: [(&str, usize, usize); 3] =
    [("reuse", 5, 5), ("independent", 5, 5), ("routed", 2, 1)];
/// The mean gaps of SPGA and IPGA to the lower bound, worked out from their Table 5.
const PUBLISHED_GAPS: [[f64; 2]; 10] = [
    [0.3, 9.7],
    [1.8, 2.2],
    [1.6, 8.9],
    [3.4, 6.7],
    [3.9, 19.6],
    [4.9, 16.0],
    [7.1, 17.2],
    [6.8, 16.3],
    [9.4, 19.6],
    [10.1, 18.8],
];

pub fn decoders(folder: &Path) -> Outcome {
    header(
        "Decoder | Headroom | Over LP bound (%): spga | ipga | Scenarios where spga is cheaper | \
         Wins–losses | Scenarios where its hypervolume is higher | Wins–losses",
    );
    let mut detailed = Vec::new();
    for (decoder, count, runs) in DECODERS {
        for headroom in [1.0, 1.2, 2.0] {
            let study = |scenario| {
                let names = draws(folder, "mehrbod", scenario, Some(headroom))?[..count].join(" ");
                Study::new(folder, &format!("{names} --decoder {decoder} --runs {runs}"))
            };
            let studies = (1..=10).map(study).collect::<Outcome<Vec<_>>>()?;
            println!("| {decoder} | {headroom} | {} |", overview(&studies, runs > 1));
            if (decoder, headroom) == ("reuse", 1.2) {
                detailed = studies;
            }
        }
    }
    println!();
    by_scenario(&detailed);
    Ok(())
}

fn overview(studies: &[Study], is_tested: bool) -> String {
    let gaps = RIVALS.map(|name| {
        let gaps: Vec<_> =
            studies[1..].iter().map(|study| study.mean(name, "lp_gap_percent")).collect();
        format!("{:.1} ({:.1}–{:.1})", mean(&gaps), least(&gaps), most(&gaps))
    });
    let leads = |measure: &str, sign: f64| {
        let lead = |study: &&Study| {
            sign * (study.mean("spga", measure) - study.mean("ipga", measure)) > 1e-9
        };
        studies.iter().filter(lead).count()
    };
    let score = |measure: &str| {
        let wins = |name| studies.iter().map(|study| study.wins(name, measure)).sum::<usize>();
        if is_tested {
            RIVALS.map(|name| wins(name).to_string()).join("–")
        } else {
            String::new()
        }
    };
    format!(
        "{} | {} | {} | {} | {}",
        gaps.join(" | "),
        leads("lp_gap_percent", -1.0),
        score("least_cost"),
        leads("hypervolume", 1.0),
        score("hypervolume")
    )
}

/// Their Tables 4 and 5.
fn by_scenario(studies: &[Study]) {
    header(
        "Scenario | spga: min, mean, max (%) | ipga | The paper's means | CPU (ms): spga | ipga",
    );
    for ((scenario, study), [spga, ipga]) in (1..).zip(studies).zip(PUBLISHED_GAPS) {
        let gaps = RIVALS.map(|name| {
            let gaps = study.values(name, "lp_gap_percent");
            format!("{:.1}, {:.1}, {:.1}", least(&gaps), mean(&gaps), most(&gaps))
        });
        let times = RIVALS.map(|name| format!("{:.0}", 1e3 * study.mean(name, "seconds")));
        println!(
            "| {scenario} | {} | {spga:.1}, {ipga:.1} | {} |",
            gaps.join(" | "),
            times.join(" | ")
        );
    }
}
