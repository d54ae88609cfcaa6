//! Currencies, by their signs, names and ISO 4217 codes.

/// Each sign or name, with the codes that it may stand for.
const SIGNS: [(&str, &str); 32] = [
    ("€", "EUR"),
    ("euro", "EUR"),
    ("euros", "EUR"),
    ("$", DOLLARS),
    ("dollar", DOLLARS),
    ("dollars", DOLLARS),
    ("£", "GBP EGP"),
    ("¥", "JPY CNY"),
    ("￥", "JPY CNY"),
    ("yen", "JPY"),
    ("yuan", "CNY"),
    ("rmb", "CNY"),
    ("₹", "INR"),
    ("rs", "INR PKR LKR NPR"),
    ("zł", "PLN"),
    ("kč", "CZK"),
    ("kr", "SEK NOK DKK ISK"),
    ("ft", "HUF"),
    ("lei", "RON MDL"),
    ("лв", "BGN"),
    ("fr", "CHF"),
    ("rp", "IDR"),
    ("₩", "KRW"),
    ("₺", "TRY"),
    ("₽", "RUB"),
    ("₴", "UAH"),
    ("₪", "ILS"),
    ("₫", "VND"),
    ("฿", "THB"),
    ("₱", "PHP"),
    ("₦", "NGN"),
    // What a workbook shows with a sign that is not listed here.
    ("¤", CODES),
];
const DOLLARS: &str = "USD CAD AUD NZD SGD HKD TWD MXN BRL ARS CLP COP";
/// Those that are no words too, in any letter case.
const USUAL_CODES: &str = "EUR USD GBP CHF JPY CNY INR CAD AUD MXN BRL PLN CZK SEK NOK DKK HUF";
const CODES: &str = "EUR USD GBP CHF JPY CNY INR CAD AUD MXN BRL PLN CZK SEK NOK DKK HUF AED ARS BDT \
                     BGN BHD CLP COP CRC DOP DZD EGP ETB GHS GTQ HKD IDR ILS IQD IRR ISK JOD KES KRW \
                     KWD KZT LKR MAD MDL MYR NGN NPR NZD OMR PEN PHP PKR QAR RON RSD RUB SAR SGD THB \
                     TND TRY TWD TZS UAH UGX UYU VND XAF XOF ZAR";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Currency {
    spelling: &'static str,
    codes: &'static str,
}

impl Currency {
    pub fn named(word: &str) -> Option<Self> {
        let usual = USUAL_CODES.split(' ').find(|code| code.eq_ignore_ascii_case(word));
        if let Some(code) = usual.or_else(|| CODES.split(' ').find(|code| *code == word)) {
            return Some(Self { spelling: code, codes: code });
        }
        let word = word.to_lowercase();
        let (spelling, codes) = SIGNS.into_iter().find(|(sign, _)| *sign == word)?;
        Some(Self { spelling, codes })
    }

    /// The first that a text shows as a sign, or as a word of its own.
    pub fn within(text: &str) -> Option<Self> {
        let signs = text.matches(|c: char| c == '$' || !(c.is_ascii() || c.is_alphabetic()));
        let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1);
        signs.chain(words).find_map(Self::named)
    }

    pub fn spelling(self) -> &'static str {
        self.spelling
    }

    pub fn may_be(self, other: Self) -> bool {
        self.codes.split(' ').any(|code| other.codes.contains(code))
    }
}
