//! GeoNames' towns of over 15,000 people, found by name. `towns.py` writes the list.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;

use crate::model::Location;

const TOWNS: &[u8] = include_bytes!("towns.tsv.gz");
/// Usual names that the list lacks, as [`plain`] gives them.
const OTHER_COUNTRY_NAMES: [(&str, &str); 22] = [
    ("AE", "uae"),
    ("AT", "osterreich oesterreich"),
    ("BE", "belgie belgique belgien"),
    ("BR", "brasil"),
    ("CH", "schweiz suisse svizzera"),
    ("CI", "cotedivoire"),
    ("CZ", "czechrepublic cesko tschechien"),
    ("DE", "deutschland allemagne"),
    ("DK", "danmark danemark"),
    ("ES", "espana spanien"),
    ("FI", "suomi"),
    ("FR", "frankreich"),
    ("GB", "uk greatbritain england scotland wales northernireland"),
    ("HU", "magyarorszag ungarn"),
    ("IT", "italia italien"),
    ("KR", "korea republicofkorea"),
    ("NL", "netherlands nederland holland niederlande"),
    ("NO", "norge"),
    ("PL", "polska polen"),
    ("SE", "sverige schweden"),
    ("TR", "turkey turkiye"),
    ("US", "unitedstatesofamerica"),
];

/// The usual codes of regions that the list only numbers, in the order of its numbers from 01.
const REGION_CODES: [(&str, &str); 6] = [
    ("AU", "act nsw nt qld sa tas vic wa"),
    (
        "BR",
        "ac al ap am ba ce df es - - ms - ma mt mg pa pb pr - pi rj rn rs ro rr sc sp se go pe to",
    ),
    ("CA", "ab bc mb nb nl - ns on pe qc sk yt nt nu"),
    ("DE", "bw by hb hh he ni nw|nrw rp sl sh bb mv sn st th be"),
    (
        "MX",
        "ags|agu bc|bcn bcs camp|cam chis|chp chih|chh coah|coa col cdmx|cmx|df dgo|dur gto|gua gro \
         hgo|hid jal mex|edomex mich|mic mor nay nl|nle oax pue qro|que qroo|roo slp sin son tab \
         tamps|tam tlax|tla ver yuc zac",
    ),
    ("ZA", "- kzn fs - ec gp|gt mp nc lp nw wc"),
];

/// The unpacked list.
pub struct Text(String);

#[derive(Clone, Debug)]
pub struct Town<'a> {
    pub name: &'a str,
    /// Two letters.
    pub country: &'a str,
    pub region_code: &'a str,
    pub location: Location,
    pub population: u32,
    /// Whether it was found by another name than its own.
    pub is_by_other_name: bool,
}

#[derive(Default)]
pub struct Gazetteer<'a> {
    /// By each [`plain`] name and code.
    countries: HashMap<String, &'a str>,
    /// By country and code.
    regions: HashMap<(&'a str, &'a str), &'a str>,
    /// Those that were asked for, by [`plain`] name.
    towns: HashMap<String, Vec<Town<'a>>>,
}

/// A name in lower case, without accents, spaces and signs.
pub fn plain(name: &str) -> String {
    let letter = |c: char| match c {
        'ł' => 'l',
        'ø' => 'o',
        'đ' => 'd',
        'ı' => 'i',
        _ => c,
    };
    let plain: String = match name.is_ascii() {
        true => name
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect(),
        false => name
            .nfkd()
            .flat_map(char::to_lowercase)
            .filter(|c| c.is_alphanumeric())
            .map(letter)
            .collect(),
    };
    match plain.contains('ß') || plain.contains("saint") {
        true => plain.replace('ß', "ss").replace("saint", "st"),
        false => plain,
    }
}

impl Text {
    pub fn unpacked() -> &'static Self {
        static TEXT: OnceLock<Text> = OnceLock::new();
        TEXT.get_or_init(|| {
            let mut text = String::new();
            // A test reads it to its end.
            _ = flate2::read::GzDecoder::new(TOWNS).read_to_string(&mut text);
            Self(text)
        })
    }
}

impl<'a> Town<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let fields: Vec<_> = line.split('\t').collect();
        let ["town", country, region_code, latitude, longitude, population, names] = fields[..]
        else {
            return None;
        };
        Some(Self {
            name: names.split('|').next()?,
            country,
            region_code,
            location: Location {
                latitude: latitude.parse().ok()?,
                longitude: longitude.parse().ok()?,
            },
            population: population.parse().unwrap_or(0),
            is_by_other_name: false,
        })
    }
}

pub fn towns() -> impl Iterator<Item = Town<'static>> {
    Text::unpacked().0.lines().filter_map(Town::of)
}

/// Two letters, for any of a country's names and codes.
pub fn country_code(name: &str) -> Option<&'static str> {
    static COUNTRIES: OnceLock<Gazetteer<'static>> = OnceLock::new();
    let countries = || COUNTRIES.get_or_init(|| Gazetteer::new(Text::unpacked(), &HashSet::new()));
    (!name.is_empty()).then(countries)?.country(name)
}

/// The list's code for a region's usual one, which is [`plain`].
fn numbered_region(country: &str, code: &str) -> Option<String> {
    let (_, codes) = REGION_CODES.into_iter().find(|own| own.0 == country)?;
    let at = codes.split(' ').position(|own| own.split('|').any(|own| own == code))?;
    Some(format!("{:02}", at + 1))
}

impl<'a> Gazetteer<'a> {
    /// With the towns of these [`plain`] names.
    pub fn new(text: &'a Text, wanted: &HashSet<String>) -> Self {
        let mut gazetteer = Self::default();
        for (code, names) in OTHER_COUNTRY_NAMES {
            gazetteer.countries.extend(names.split(' ').map(|name| (name.into(), code)));
        }
        for line in text.0.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["country", code, long_code, name] => gazetteer
                    .countries
                    .extend([code, long_code, name].map(|own| (plain(own), code))),
                ["region", country, code, name] => {
                    _ = gazetteer.regions.insert((country, code), name)
                }
                ["town", .., names] => {
                    let keys = names.split('|').map(plain).enumerate();
                    for (index, key) in keys.filter(|(_, key)| wanted.contains(key)) {
                        let town =
                            Town::of(line).map(|own| Town { is_by_other_name: index > 0, ..own });
                        gazetteer.towns.entry(key).or_default().extend(town);
                    }
                }
                _ => {}
            }
        }
        gazetteer
    }

    pub fn country(&self, name: &str) -> Option<&'a str> {
        self.countries.get(&plain(name)).copied()
    }

    pub fn towns(&self, name: &str) -> &[Town<'a>] {
        self.towns.get(&plain(name)).map_or(&[], Vec::as_slice)
    }

    /// The code of a country's region, by its name or a code of letters.
    pub fn region(&self, country: &str, name: &str) -> Option<&'a str> {
        let name = plain(name);
        let numbered = numbered_region(country, &name);
        let is_it = |((own, code), own_name): &(&(&str, &str), &&str)| {
            *own == country
                && (plain(own_name) == name
                    || numbered.as_deref() == Some(code)
                    || (plain(code) == name && name.parse::<u32>().is_err()))
        };
        self.regions.iter().filter(is_it).map(|((_, code), _)| *code).min()
    }

    /// Such as `Portland, Oregon, US`.
    pub fn describe(&self, town: &Town<'a>) -> String {
        let region = self.regions.get(&(town.country, town.region_code)).copied();
        [Some(town.name), region, Some(town.country)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    }
}
