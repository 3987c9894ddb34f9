//! The encodings of text.

/// Labels of the standard, with other names and code pages for them.
const ALIASES: [(&str, &[&str]); 19] = [
    ("utf-8", &["65001", "utf8sig", "utf8bom", "utf8mb4", "u8"]),
    ("utf-16le", &["1200", "utf16", "utf16le", "ucs2", "ucs2le"]),
    ("utf-16be", &["1201", "utf16be", "ucs2be"]),
    ("shift_jis", &["932", "31j", "shiftjis", "mskanji"]),
    ("euc-jp", &["20932", "51932", "eucjp", "ujis"]),
    ("iso-2022-jp", &["50220", "iso2022jp", "jis"]),
    ("gbk", &["936", "euccn"]),
    ("gb18030", &["54936"]),
    ("euc-kr", &["949", "euckr", "uhc"]),
    ("big5", &["950", "big5hkscs"]),
    ("koi8-r", &["20866", "koi8r"]),
    ("koi8-u", &["21866", "koi8u"]),
    ("ibm866", &["866"]),
    ("macintosh", &["10000", "macroman"]),
    ("x-mac-cyrillic", &["10007", "maccyrillic"]),
    ("latin1", &["28591", "usascii"]),
    ("iso-8859-13", &["latin7"]),
    ("iso-8859-15", &["28605", "latin9"]),
    ("tis-620", &["tis620"]),
];

/// An encoding of the WHATWG Encoding Standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding of this name, in any case.
    ///
    /// ```
    /// use block_ed_io::Encoding;
    ///
    /// assert_eq!(Encoding::named("latin-1"), Encoding::named("Windows-1252"));
    /// assert_eq!(Encoding::named("cp932"), Encoding::named("Shift_JIS"));
    /// assert_eq!(Encoding::named("morse"), None);
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // Python, Java and iconv each put their own hyphens in, and know Windows's code pages by number.
        let plain = name.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
        let page = ["windows", "win", "cp", "ms", "ibm"]
            .iter()
            .find_map(|prefix| plain.strip_prefix(prefix));
        let alias = ALIASES.iter().find(|(_, aliases)| {
            aliases.contains(&page.unwrap_or(&plain)) || aliases.contains(&&*plain)
        });
        find(name)
            .or_else(|| find(&plain))
            .or_else(|| find(alias?.0))
            .or_else(|| find(&format!("windows-{}", page.unwrap_or(&plain))))
            .map(Self)
    }
}

/// The encoding of a file that has no byte-order mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Charset {
    /// It is UTF-8.
    #[default]
    Utf8,
    /// This one was named for all inputs. A file that it would garble, since that is UTF-8, is an error.
    Shared(Encoding),
    /// It is this one, whatever it looks like.
    Certain(Encoding),
}
