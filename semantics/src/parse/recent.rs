//! The maps that the plain parser read last. A derivation writes each memory many times running.
//!
//! What an LR parser makes of a map depends only on its text, on the state after its `{`, and on which
//! words may be abbreviations. Where all three recur, the map need not be read again.

use crate::Term;
use crate::syntax::moves::Row;

const SLOTS: usize = 4;

/// The state after the `{`, and the first letters of the abbreviations.
pub(super) type Context = (Row, u128);

#[derive(Clone, Debug)]
pub(super) struct RecentMap {
    context: Context,
    pub text: String,
    /// The index of its sort's nonterminal.
    pub left: usize,
    pub map: Term,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RecentMaps {
    /// The last to be used first.
    maps: Vec<RecentMap>,
}

impl RecentMaps {
    /// The map that starts `text`.
    #[inline]
    pub(super) fn find(&mut self, context: Context, text: &str) -> Option<&RecentMap> {
        let at = self.maps.iter().position(|known| known.context == context && text.starts_with(&known.text))?;
        if at > 0 {
            self.maps[..=at].rotate_right(1);
        }
        self.maps.first()
    }

    pub(super) fn add(&mut self, context: Context, text: &str, left: usize, map: Term) {
        let mut own = if self.maps.len() == SLOTS { self.maps.remove(SLOTS - 1).text } else { String::new() };
        text.clone_into(&mut own);
        self.maps.insert(0, RecentMap { context, text: own, left, map });
    }
}
