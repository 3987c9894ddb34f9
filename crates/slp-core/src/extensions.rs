//! Equality and longest common extensions, by walking a joint parse. Nothing is left to chance.

use crate::budget::{Footprint, Watch};
use crate::{Builder, Error, Recompression, Rule, Slp, Symbol, VarId};

impl Slp {
    /// Whether the two strings have the same symbols, however they are parsed.
    ///
    /// Symbols are compared by number. It takes O(log N) passes over the rules.
    ///
    /// ```
    /// let a = slp_core::text::read(r#"S -> "ab"^1000000000000 "a""#.as_bytes())?;
    /// let b = slp_core::text::read(r#"S -> "a" "ba"^1000000000000"#.as_bytes())?;
    /// assert!(a.same_string(&b)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the joint grammar passes the limit.
    pub fn same_string(&self, other: &Self) -> Result<bool, Error> {
        if self.len() != other.len() {
            return Ok(false);
        }
        let (_, roots) =
            Watch::unheard(|watch| Recompression::start(&[self, other], watch)?.finish(watch))?;
        Ok(roots[0] == roots[1])
    }

    /// An index of the longest common extensions within the string. It takes O(log N) passes over the rules.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "ab"^1000000000000 "c""#.as_bytes())?;
    /// assert_eq!(slp.extensions()?.common(0, 2), slp.len() - 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the new parse passes the limit.
    pub fn extensions(&self) -> Result<SelfExtensions, Error> {
        Watch::unheard(|watch| watch.extensions_within(self)).map(SelfExtensions)
    }
}

impl Recompression {
    /// Does the remaining rounds, and indexes the first string against the last.
    ///
    /// # Errors
    /// As for [`round`](Self::round).
    pub fn into_extensions(self) -> Result<Extensions, Error> {
        Watch::unheard(|watch| Extensions::from_parse(self, watch))
    }
}

impl Watch<'_> {
    /// [`Extensions::new`].
    pub fn extensions(&mut self, a: &Slp, b: &Slp) -> Result<Extensions, Error> {
        Extensions::from_parse(Recompression::start(&[a, b], self)?, self)
    }

    /// Extensions along the rules as they are. They take a thirtieth of the time to set up, and are as fast where
    /// equal substrings parse alike. Elsewhere only [`Extensions::common_within`] is sure to end soon.
    ///
    /// ```
    /// let a = slp_core::text::read(r#"S -> "ab"^1000000000000 "c""#.as_bytes())?;
    /// let b = slp_core::text::read(r#"S -> "ab"^1000000000000 "ba"^1000000000000"#.as_bytes())?;
    /// let mut extensions = slp_core::budget::Watch::unheard(|watch| watch.extensions_as_parsed(&a, &b))?;
    /// assert_eq!(extensions.common_within(0, 0, 1000), Some(2_000_000_000_000));
    /// assert_eq!(extensions.common_within(1, 2_000_000_000_000, 1000), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Extensions::new`], or if the work is stopped.
    pub fn extensions_as_parsed(&mut self, a: &Slp, b: &Slp) -> Result<Extensions, Error> {
        let (watch, mut images) = (&mut self.beside(0), Vec::<VarId>::new());
        watch.reserve(&mut images, a.rule_count().max(b.rule_count()))?;
        let (mut joint, mut roots) =
            (watch.builder(a.rule_count().max(b.rule_count()))?, Vec::new());
        for slp in [a, b] {
            images.clear();
            for variable in slp.variables() {
                joint.keep_room(1, 0, watch)?;
                images.push(match slp.rule(variable) {
                    Rule::Terminal(symbol) => joint.terminal(symbol),
                    Rule::Pair(left, right) => {
                        joint.pair(images[left.index()], images[right.index()])?
                    }
                });
            }
            roots.push(images.pop());
        }
        Extensions::from_rules(&joint, &roots, watch)
    }

    /// The same for a string against itself.
    pub(crate) fn extensions_within(&mut self, slp: &Slp) -> Result<Extensions, Error> {
        Extensions::from_parse(Recompression::start(&[slp], self)?, self)
    }
}

/// Says how far one string agrees with itself from any two positions, in O(log N) steps.
///
/// A query changes nothing, so threads can share it. [`Slp::extensions`] makes it.
#[derive(Clone, Debug)]
pub struct SelfExtensions(Extensions);

impl SelfExtensions {
    /// The length of the longest common prefix of the suffixes from `first` and from `second`.
    ///
    /// It is 0 if a position is at or past the end.
    pub fn common(&self, first: u64, second: u64) -> u64 {
        let Extensions { nodes, fingers } = &self.0;
        extend(nodes, &mut fingers.clone(), [first, second], u64::MAX).expect(UNLIMITED)
    }
}

const UNLIMITED: &str = "steps are counted in 64 bits";

/// Says how far two strings agree from any two positions, in O(log N) steps.
///
/// It remembers where the last query ended, so queries near one another are faster.
///
/// ```
/// use slp_core::{Extensions, text};
///
/// let a = text::read(r#"S -> "ab"^1000000000000 "c""#.as_bytes())?;
/// let b = text::read(r#"S -> "ba"^1000000000000"#.as_bytes())?;
/// let mut extensions = Extensions::new(&a, &b)?;
/// assert_eq!(extensions.common(0, 0), 0);
/// assert_eq!(extensions.common(1, 0), 1_999_999_999_999);
/// assert!(extensions.bytes() < 10_000 && extensions.steps() < 1000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Extensions {
    nodes: Vec<Node>,
    fingers: [Finger; 2],
}

/// A letter of the joint parse. In a run, both children are the letter that repeats.
#[derive(Clone, Copy, Debug)]
struct Node {
    len: u64,
    left_len: u64,
    children: [u32; 2],
    first: Symbol,
}

/// An occurrence of a node.
#[derive(Clone, Copy, Debug)]
struct Place {
    node: u32,
    start: u64,
    len: u64,
    /// Where the copies of the node that follow it in a run end.
    copies_end: u64,
}

/// A path down from the root of one string.
#[derive(Clone, Debug)]
struct Finger {
    path: Vec<Place>,
    len: u64,
    steps: u64,
}

impl Extensions {
    /// Parses both strings jointly. Symbols are compared by number.
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the joint grammar passes the limit.
    pub fn new(a: &Slp, b: &Slp) -> Result<Self, Error> {
        Watch::unheard(|watch| watch.extensions(a, b))
    }

    fn from_parse(parse: Recompression, watch: &mut Watch<'_>) -> Result<Self, Error> {
        let (letters, roots) = parse.finish(watch)?;
        Self::from_rules(&letters, &roots, watch)
    }

    fn from_rules(
        letters: &Builder,
        roots: &[Option<VarId>],
        watch: &mut Watch<'_>,
    ) -> Result<Self, Error> {
        let roots = [roots.first(), roots.last()].map(|root| root.copied().flatten());
        watch.tell(letters.bytes() + letters.rule_count() as u64 * size_of::<Node>() as u64)?;
        let mut nodes: Vec<Node> = Vec::with_capacity(letters.rule_count());
        for index in 0..letters.rule_count() as u32 {
            watch.step(index as usize)?;
            let len = letters.len_of(VarId(index));
            let base = |letter: VarId| match nodes[letter.index()].children {
                [left, right] if left == right => left,
                _ => letter.0,
            };
            let (children, first) = match letters.rule(VarId(index)) {
                Rule::Terminal(symbol) => ([index; 2], symbol),
                Rule::Pair(left, right) => {
                    let is_run = base(left) == base(right);
                    let children = if is_run { [base(left); 2] } else { [left.0, right.0] };
                    (children, nodes[left.index()].first)
                }
            };
            nodes.push(Node { len, left_len: letters.len_of(VarId(children[0])), children, first });
        }
        let fingers = roots.map(|root| {
            let len = root.map_or(0, |root| letters.len_of(root));
            let top = root.map(|root| Place { node: root.0, start: 0, len, copies_end: len });
            Finger { path: top.into_iter().collect(), len, steps: 0 }
        });
        Ok(Self { nodes, fingers })
    }

    /// The heap bytes that it holds. Queries add only two paths, of O(log N) steps.
    pub fn bytes(&self) -> u64 {
        self.nodes.held() + self.fingers.iter().map(|finger| finger.path.held()).sum::<u64>()
    }

    /// The length of the longest common prefix of A from `in_a` on and B from `in_b` on.
    ///
    /// It is 0 if a position is at or past the end.
    pub fn common(&mut self, in_a: u64, in_b: u64) -> u64 {
        self.common_within(in_a, in_b, u64::MAX).expect(UNLIMITED)
    }

    /// The same, unless it takes more than about so many `steps`.
    #[inline]
    pub fn common_within(&mut self, in_a: u64, in_b: u64, steps: u64) -> Option<u64> {
        extend(&self.nodes, &mut self.fingers, [in_a, in_b], steps)
    }

    /// The symbol of A at `in_a` and that of B at `in_b`, each `None` past the end.
    pub fn symbols(&mut self, in_a: u64, in_b: u64) -> [Option<Symbol>; 2] {
        let Self { nodes, fingers: [a, b] } = self;
        [(a, in_a), (b, in_b)].map(|(finger, at)| {
            (at < finger.len).then(|| nodes[finger.seek(nodes, at).node as usize].first)
        })
    }

    /// The steps down the parse that all queries so far have taken: a measure of their work.
    pub fn steps(&self) -> u64 {
        self.fingers[0].steps + self.fingers[1].steps
    }
}

/// The common extension from two positions, unless it takes more than about so many `steps`.
#[inline]
fn extend(
    nodes: &[Node],
    [a, b]: &mut [Finger; 2],
    [in_a, in_b]: [u64; 2],
    steps: u64,
) -> Option<u64> {
    let last_step = (a.steps + b.steps).saturating_add(steps);
    let most = a.len.saturating_sub(in_a).min(b.len.saturating_sub(in_b));
    let mut agreed = 0;
    while agreed < most {
        let (mut x, mut y) = (a.seek(nodes, in_a + agreed), b.seek(nodes, in_b + agreed));
        if nodes[x.node as usize].first != nodes[y.node as usize].first {
            break;
        } else if a.steps + b.steps > last_step {
            return None;
        }
        // Both start with one symbol, so at the latest they meet there.
        while x.node != y.node {
            if x.len >= y.len {
                x = a.descend(nodes, x, x.start);
            } else {
                y = b.descend(nodes, y, y.start);
            }
        }
        agreed += (x.copies_end - x.start).min(y.copies_end - y.start);
    }
    Some(agreed)
}

impl Finger {
    /// Moves to a node that starts at `position`, which is inside the string.
    #[inline]
    fn seek(&mut self, nodes: &[Node], position: u64) -> Place {
        let holds = |place: &Place| position.wrapping_sub(place.start) < place.len;
        let depth = self.path.iter().rposition(holds).expect("the root holds every position");
        self.path.truncate(depth + 1);
        let mut place = self.path[depth];
        while place.start != position {
            place = self.descend(nodes, place, position);
        }
        place
    }

    /// Moves from `place`, the end of the path, to its child that holds `position`.
    #[inline(always)]
    fn descend(&mut self, nodes: &[Node], place: Place, position: u64) -> Place {
        let Node { len, left_len, children: [left, right], .. } = nodes[place.node as usize];
        let (offset, end) = (position - place.start, place.start + len);
        let middle = place.start + left_len;
        let child = if left == right {
            Place {
                node: left,
                start: position - offset % left_len,
                len: left_len,
                copies_end: end,
            }
        } else if offset < left_len {
            Place { node: left, start: place.start, len: left_len, copies_end: middle }
        } else {
            Place { node: right, start: middle, len: len - left_len, copies_end: end }
        };
        self.steps += 1;
        self.path.push(child);
        child
    }
}
