//! The parser of `js`, `ecma`, `es3` and `ext`.
#![no_main]

use relinq::Language;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for language in [Language::Js, Language::Ecma, Language::Es3, Language::Ext] {
        relinq_fuzz::parse(text, language);
    }
});
