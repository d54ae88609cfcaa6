//! Seeded random networks, saved in other forms, damaged or shuffled.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::forms::{read_with, through_workbook, utf16};
use crate::input::Reading;
use crate::testing::{SMALL, Shape, random_instance};

#[test]
fn written_then_read_is_the_same_network_in_every_form() {
    for seed in 0..25 {
        let instance = random_instance(seed, Shape { wild_costs: seed % 2 == 0, ..SMALL });
        let forms: [fn(&str) -> Vec<u8>; 3] = [
            |text| text.into(),
            |text| {
                format!(
                    "Title\r\n\r\n{}",
                    text.replace(',', ";").replace('.', ",").replace('\n', "\r\n")
                )
                .into()
            },
            |text| utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_le_bytes),
        ];
        for form in forms {
            let files: Vec<_> = instance
                .files()
                .unwrap()
                .into_iter()
                .map(|(name, bytes)| {
                    (name.to_uppercase(), form(std::str::from_utf8(&bytes).unwrap()))
                })
                .collect();
            assert_eq!(
                read_with(&files, Reading::default()).unwrap().network,
                instance.network,
                "seed {seed}"
            );
        }
        assert_eq!(
            through_workbook(instance.workbook().unwrap()).unwrap().network,
            instance.network,
            "seed {seed}"
        );
    }
}

#[test]
fn damage_gives_an_error_or_a_network_that_can_be_explored() {
    let junk = [
        "",
        ",",
        "\n",
        "\"",
        ";",
        "-",
        "1e308",
        "1e15",
        "0",
        "1e-300",
        "%",
        "\0",
        "é",
        "plant",
        "sep=",
        "customer1",
        "(",
        "9999999999",
    ];
    let mut valid = 0;
    let mut refused = 0;
    for seed in 0..400 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut files =
            random_instance(seed % 20, Shape { most_sites: 2, ..SMALL }).files().unwrap();
        let file = random.random_range(0..files.len());
        let junk = junk[random.random_range(0..junk.len())];
        let bytes = &mut files[file].1;
        let length = random.random_range(0..4);
        let at = random.random_range(0..bytes.len());
        bytes.splice(at..bytes.len().min(at + length), junk.bytes());
        match read_with(&files, Reading::default()) {
            Ok(instance) => {
                let mut options = crate::Options::default();
                options.tuning.generations = Some(0);
                assert!(
                    crate::explore(&instance, &options)
                        .err()
                        .is_none_or(|error| error.exit_code() == 3),
                    "seed {seed}"
                );
                valid += 1;
            }
            Err(error) => refused += usize::from(error.exit_code() == 2),
        }
    }
    assert!(valid > 30 && valid + refused == 400, "{valid} valid, {refused} refused");
}

#[test]
fn the_order_of_lanes_and_demand_makes_no_difference() {
    for seed in 0..25 {
        let instance = random_instance(seed, SMALL);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut files = instance.files().unwrap();
        for (_, bytes) in
            files.iter_mut().filter(|(name, _)| name == "lanes.csv" || name == "demand.csv")
        {
            let mut lines: Vec<_> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
            lines[1..].shuffle(&mut random);
            *bytes = lines.concat();
        }
        // The same network has the same optimum, and even gives the same run.
        assert_eq!(
            read_with(&files, Reading::default()).unwrap().network,
            instance.network,
            "seed {seed}"
        );
    }
}

#[test]
fn what_the_fuzzer_asserts_holds_for_jumbles_of_likely_words() {
    use rand::seq::IndexedRandom;

    use crate::input::fuzz;
    let words = "1 20 2027 0 . , : - / e % € k h Q FY Jan ° ' ( ) \n \n Total qty C B \" é";
    let words: Vec<_> = words.split(' ').chain([" "]).collect();
    let starts = [
        "demand\ncustomer,period,qty\nC,",
        "demand\ncustomer,",
        "lanes\nfrom,to,cost\nA,B,",
        "products\nproduct\n",
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..20_000 {
        let text: String =
            (0..1 + round % 7).map(|_| *words.choose(&mut random).unwrap()).collect();
        fuzz::number(&text);
        fuzz::periods(&text);
        if round % 101 == 0 {
            fuzz::sheet(&format!("{}{text}", starts[round % 4]));
            fuzz::mapping(&format!("sites.constants.capacity = '{text}'"));
        }
    }
}
