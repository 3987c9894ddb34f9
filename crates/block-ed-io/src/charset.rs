//! The encodings of text.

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
    /// assert_eq!(Encoding::named("morse"), None);
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // Python and iconv spell some names with more hyphens.
        find(name)
            .or_else(|| find(&name.replace(['-', '_'], "")))
            .or_else(|| find(&name.replace("-le", "le").replace("-be", "be")))
            .map(Self)
    }
}

/// What is known of a file's encoding. A byte-order mark overrules it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Charset {
    /// It is UTF-8 or UTF-16.
    #[default]
    Detected,
    /// It is this one, if it turns out to be neither.
    Fallback(Encoding),
    /// It is this one, whatever it looks like.
    Certain(Encoding),
}
