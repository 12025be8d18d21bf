#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| {
    parsegrade_fuzz::reference(parsegrade::Language::Pascal, source);
});
