//! The reader of CSV, against a model and with an inferred one.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(file) = relinq::DataFile::new("data.csv", bytes, &relinq_fuzz::limits()) {
        relinq_fuzz::check_data(file);
    }
});
