//! HDF5's filters: any bytes decode or are refused, and bytes that we encode come back.

#![no_main]

use cd_io::fuzzing::chunk;
use zlib_rs::DeflateConfig;

/// `plain` after one filter, in the codes of [`chunk`].
fn encode(plain: Vec<u8>, filter: u8) -> Vec<u8> {
    match usize::from(filter) {
        0 => {
            let mut packed = vec![0; zlib_rs::compress_bound(plain.len())];
            let (packed, _) = zlib_rs::compress_slice(&mut packed, &plain, DeflateConfig::new(1));
            packed.to_vec()
        }
        1 => {
            let (mut low, mut high) = (0, 0);
            for pair in plain.chunks(2) {
                low = (low + 256 * u32::from(pair[0]) + u32::from(*pair.get(1).unwrap_or(&0)))
                    % 65535;
                high = (high + low) % 65535;
            }
            [plain, (high << 16 | low).to_le_bytes().to_vec()].concat()
        }
        width => {
            let (whole, rest) = plain.split_at(plain.len() / width * width);
            let planes = (0..width).flat_map(|byte| whole.iter().skip(byte).step_by(width));
            planes.chain(rest).copied().collect()
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], u8, u8, u8, u32, &[u8])| {
    let (codes, shape, skipped, first, claimed, bytes) = input;
    let codes = codes.map(|code| if code < 200 { code % 9 } else { code });
    let (filters, size) = (&codes[..usize::from(shape >> 2) % 5], 1 << (shape & 3));

    // A header may claim up to 2 GB for a chunk.
    let claimed = (claimed >> 1 >> (first % 32)) as usize / size;
    let _ = chunk(bytes, filters, skipped.into(), [0, claimed, size]);

    let count = bytes.len() / size;
    let (plain, first) = (&bytes[..count * size], usize::from(first).min(count));
    let applied = (0..filters.len()).filter(|index| skipped >> index & 1 == 0);
    let stored = applied.fold(plain.to_vec(), |bytes, index| encode(bytes, filters[index]));
    let found = chunk(&stored, filters, skipped.into(), [first, count, size]);
    assert_eq!(found.unwrap(), plain[first * size..]);
});
