//! The reader of JSON, against a model and with an inferred one.
#![no_main]

use relinq::{DataFile, ErrorKind, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = relinq_fuzz::limits();
    let Ok(file) = DataFile::new("data.json", bytes, &limits) else { return };
    let files = [file];
    drop(relinq_fuzz::LAB.model().read_files(&files, |_| {}).map_err(|error| error.to_string()));
    // A model that was inferred from some data must hold it.
    let model = Model::infer(&files, &limits, |_| {});
    let result =
        model.and_then(|model| model.compile("ctx")?.run(&model.read_files(&files, |_| {})?));
    if let Err(error) = result {
        let is_the_data = matches!(error.kind(), ErrorKind::Data | ErrorKind::Limit);
        assert!(is_the_data, "{error}");
    }
});
