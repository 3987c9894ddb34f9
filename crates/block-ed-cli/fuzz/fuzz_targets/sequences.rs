//! GenBank, EMBL, PIR and bare residues, and what is made of any file beside residues.
#![no_main]

use block_ed_io::{Attempt, Choice, Format, Loaded, Notes, Options, Reader, agree};

const FORMATS: [Format; 4] = [Format::Genbank, Format::Embl, Format::Pir, Format::Residues];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let format = FORMATS[usize::from(choice) % 4];
    let options = Options::new().keep_gaps(choice & 4 == 0).ungap(choice & 4 != 0).memory(1 << 21);

    let forced = options.clone().format(format).record(Choice::All);
    let reader = || Reader::new("file", file, &forced);
    if let (Ok(whole), Ok(each)) = (reader().read(), records(reader())) {
        assert_eq!(residues(&whole), each.iter().map(residues).collect::<String>());
    }

    let attempts = [&b">gene\nACGT\n"[..], file]
        .map(|file| Attempt::each(Reader::new("file", file, &options)));
    let mut notes = Notes::new();
    for strings in agree(attempts).into_iter().flatten() {
        strings.into_iter().flatten().for_each(|loaded| drop(notes.about(&loaded)));
    }

    // Its letters, written as records, are detected and come back.
    let letters = |part: &[u8]| {
        String::from_iter(
            part.iter().filter(|byte| byte.is_ascii_alphabetic()).map(|&byte| char::from(byte)),
        )
    };
    let parts = Vec::from_iter(
        file.split(|&byte| byte == b'\n').map(letters).filter(|part| !part.is_empty()),
    );
    let record = |part: &String| match format {
        Format::Genbank => format!("LOCUS x {} bp\nORIGIN\n 1 {part}\n//\n", part.len()),
        Format::Embl => format!("ID   x; {0} BP.\nSQ\n {part} {0}\n//\n", part.len()),
        _ => format!(">P1;x\nits title\n{part}*\n"),
    };
    let written = String::from_iter(parts.iter().map(record));
    let found = records(Reader::new("file", written.as_bytes(), &Options::new())).unwrap();
    assert!(
        parts.is_empty()
            || found.iter().map(residues).eq(parts.iter().map(|part| part.to_uppercase()))
    );
});

fn records(reader: Reader<'_>) -> Result<Vec<Loaded>, block_ed_io::Error> {
    reader.records()?.collect()
}

fn residues(loaded: &Loaded) -> String {
    let symbols = loaded.content.slice(0..loaded.content.len()).unwrap();
    symbols.map(|symbol| char::from(symbol.0 as u8)).collect()
}
