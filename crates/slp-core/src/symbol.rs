/// One element of a string. An [`Alphabet`](crate::Alphabet) says what the number means.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    bytemuck::Pod,
    bytemuck::Zeroable,
)]
#[repr(transparent)]
pub struct Symbol(pub u32);

impl From<u8> for Symbol {
    #[inline]
    fn from(byte: u8) -> Self {
        Self(byte.into())
    }
}

impl From<char> for Symbol {
    #[inline]
    fn from(character: char) -> Self {
        Self(character.into())
    }
}
