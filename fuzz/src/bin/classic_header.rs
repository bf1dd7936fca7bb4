//! The check of a classic NetCDF file: what passes lies within the file, whatever follows it.

#![no_main]

use cd_array::ErrorKind;
use cd_io::fuzzing::classic_header;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match classic_header(bytes) {
        Ok(begins) => {
            assert!(begins.iter().all(|&begin| begin < bytes.len() as u64));
            let longer = classic_header(&[bytes, &[0xff; 8]].concat()).unwrap();
            assert_eq!(longer.len(), begins.len());
        }
        // A failed read would mean that the header had led past the end unchecked.
        Err(error) => assert_ne!(error.kind(), ErrorKind::Io),
    }
});
