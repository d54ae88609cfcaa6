//! Numbers and texts as the two binary formats store them.

/// The number in so many bytes from a place on; 0 past the end.
pub fn number_at(data: &[u8], place: usize, length: usize) -> u32 {
    let bytes = data.get(place..place + length).unwrap_or(&[]);
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

pub fn utf16(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into()
}
