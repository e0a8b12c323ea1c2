//! Computer Modern, as KaTeX packages it: widths for every format, and outlines for SVG.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use ttf_parser::{GlyphId, OutlineBuilder};
use unicode_normalization::char::decompose_canonical;
use unicode_width::UnicodeWidthChar;

use super::typeset::{Face, Level, Run};
use super::{Span, Style};

/// The size of subscripts and superscripts.
pub(crate) const SCRIPT_SCALE: f32 = 0.7;
/// Font units in an em.
pub(crate) const UNITS: f32 = 1000.0;

const FILES: [&str; 8] = [
    "Main-Regular",
    "Main-Bold",
    "Main-Italic",
    "Math-Italic",
    "Caligraphic-Regular",
    "SansSerif-Regular",
    "Typewriter-Regular",
    "AMS-Regular",
];
const REGULAR: usize = 0;
const AMS: usize = 7;

static FONTS: LazyLock<Vec<ttf_parser::Face<'static>>> = LazyLock::new(|| {
    static BYTES: LazyLock<[Cow<'static, [u8]>; 8]> = LazyLock::new(|| {
        FILES.map(|name| ratex_katex_fonts::ttf_bytes(&format!("KaTeX_{name}.ttf")).expect("an embedded font"))
    });
    let parse = |bytes| ttf_parser::Face::parse(bytes, 0).expect("a well-formed embedded font");
    BYTES.iter().map(|bytes| parse(bytes)).collect()
});

/// A character's shape in one of the fonts.
#[derive(Clone, Copy)]
pub(crate) struct Glyph {
    pub font: usize,
    pub id: u16,
    /// In ems.
    pub advance: f32,
    /// How far a slanted letter leans past its advance, in ems.
    pub lean: f32,
    /// Small capitals are scaled capitals.
    pub scale: f32,
}

impl Glyph {
    pub fn outline(self, builder: &mut dyn OutlineBuilder) {
        FONTS[self.font].outline_glyph(GlyphId(self.id), builder);
    }
}

pub(crate) fn glyph(character: char, face: Face) -> Option<Glyph> {
    use Face::*;
    static ASCII: LazyLock<[[Option<Glyph>; 128]; 8]> = LazyLock::new(|| {
        [Roman, Bold, Italic, Math, Calligraphic, SmallCaps, Sans, Mono]
            .map(|face| std::array::from_fn(|code| look_up(code as u8 as char, face)))
    });
    // Finding a glyph's bounds means tracing its outline.
    thread_local!(static OTHERS: RefCell<FxHashMap<(char, Face), Option<Glyph>>> = RefCell::default());
    match ASCII[face as usize].get(character as usize) {
        Some(&glyph) => glyph,
        None => {
            OTHERS.with_borrow_mut(|known| *known.entry((character, face)).or_insert_with(|| look_up(character, face)))
        }
    }
}

fn look_up(character: char, face: Face) -> Option<Glyph> {
    let own = match face {
        Face::Roman | Face::SmallCaps => REGULAR,
        Face::Bold => 1,
        Face::Italic => 2,
        Face::Math => 3,
        Face::Calligraphic => 4,
        Face::Sans => 5,
        Face::Mono => 6,
    };
    // The widths of cmcsc10, against cmr10's capitals.
    let (character, scale, spread) = match (face, character) {
        (Face::SmallCaps, 'a'..='z') => (character.to_ascii_uppercase(), 0.8, 0.83),
        (Face::SmallCaps, _) => (character, 1.0, 1.09),
        (_, '·') => ('⋅', 1.0, 1.0),
        _ => (character, 1.0, 1.0),
    };
    [own, REGULAR, 3, AMS].into_iter().find_map(|font| {
        let id = FONTS[font].glyph_index(character)?;
        let advance = f32::from(FONTS[font].glyph_hor_advance(id)?) / UNITS;
        let right = FONTS[font].glyph_bounding_box(id).map_or(0, |bounds| bounds.x_max);
        let lean = (f32::from(right) / UNITS - advance).max(0.0);
        Some(Glyph { font, id: id.0, advance: advance * spread, lean, scale })
    })
}

/// In ems; a generous guess for a character that the fonts lack.
pub(crate) fn advance(character: char, face: Face) -> f32 {
    if let Some(glyph) = glyph(character, face) {
        return glyph.advance;
    }
    let mut base = None;
    decompose_canonical(character, |part| _ = base.get_or_insert(part));
    match (base.and_then(|base| glyph(base, face)), character.width()) {
        (Some(glyph), _) => glyph.advance,
        (None, Some(0)) => 0.0,
        (None, Some(1)) if character.is_lowercase() => 0.66,
        _ => 1.0,
    }
}

/// In ems, with TeX's italic correction.
pub(crate) fn run_width(run: &Run) -> f32 {
    let mut width: f32 = run.text.chars().map(|c| advance(c, run.face)).sum();
    if matches!(run.face, Face::Italic | Face::Math) {
        let last = run.text.chars().last().and_then(|c| glyph(c, run.face));
        width += last.map_or(0.0, |glyph| glyph.lean) + 0.02;
    }
    match run.level {
        Level::Base => width,
        // Script fonts are cut wider than their size.
        Level::Subscript | Level::Superscript => width * 0.8 + 0.05,
    }
}

/// The space before a span that has one: TeX's between words, or its thick space.
pub(crate) fn space(span: &Span) -> f32 {
    match span.style {
        Style::Heading => 0.39,
        Style::Prose => 0.34,
        Style::Quoted => 0.53,
        _ => 0.278,
    }
}
