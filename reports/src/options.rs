//! What a caller can choose about a drawing.

/// The smallest type that is ever set, subscripts apart, in points.
pub(crate) const MIN_FONT_SIZE: f32 = 8.0;

/// What to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Proof trees in a terminal.
    Tree,
    /// One self-contained web page.
    Html,
    /// One picture, with its letters as outlines.
    Svg,
    /// A document for pdflatex.
    Latex,
    /// A Typst document that imports nothing.
    Typst,
}

/// The LaTeX package that sets the trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Package {
    /// `ebproof`
    #[default]
    Ebproof,
    /// `bussproofs`
    Bussproofs,
    /// `mathpartir`
    Mathpartir,
}

/// The page that figures must fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 210 × 297 mm.
    A4,
    /// 148 × 210 mm.
    A5,
    /// 8.5 × 11 in.
    Letter,
    /// A 16:9 slide, 160 × 90 mm; in LaTeX, Beamer frames.
    Slide,
}

/// Where rule names go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Right of the bar.
    #[default]
    Right,
    /// Left of the bar.
    Left,
    /// Nowhere.
    Off,
}

/// When memories and long commands get names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Names {
    /// When the tree does not fit without them.
    #[default]
    Auto,
    /// Whenever they are repeated.
    On,
    /// Never.
    Off,
}

/// What a worksheet leaves to fill in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blank {
    /// Results and side conditions.
    Results,
    /// Rule names.
    Labels,
    /// All of these.
    Both,
}

/// How to draw. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The terminal's width, for [`Format::Tree`].
    pub columns: usize,
    /// The width to fit in the other formats, in points; by default the paper's, less margins.
    pub width: Option<f32>,
    /// The height that one part may take, in points; by default the paper's, less margins.
    pub height: Option<f32>,
    /// By default A4, a slide for a reveal, and `article`'s text block for a LaTeX fragment.
    pub paper: Option<Paper>,
    /// Turns the paper on its side.
    pub landscape: bool,
    /// In points, from 8 up. By default 10, or 9 where that keeps a tree whole.
    pub font_size: Option<f32>,
    /// Draws this many levels of judgments, and counts the rest.
    pub depth: Option<usize>,
    /// Draws this many rounds of each loop, and counts the rest.
    pub rounds: Option<usize>,
    /// A larger derivation is elided.
    pub max_judgments: usize,
    /// Whether premises that are axioms are drawn.
    pub axioms: bool,
    /// Whether side conditions are drawn.
    pub conditions: bool,
    /// Where rule names go.
    pub labels: Labels,
    /// When terms get names.
    pub names: Names,
    /// Whether subtrees may be cut out as named parts.
    pub parts: bool,
    /// Whether premises may be set in several rows.
    pub stack: bool,
    /// Reveals the construction step by step, in LaTeX and HTML.
    pub steps: bool,
    /// Makes a worksheet.
    pub blank: Option<Blank>,
    /// The LaTeX package.
    pub package: Package,
    /// Writes only what is to be pasted into another document.
    pub fragment: bool,
    /// In HTML, whether each step carries its rule, values and changes for the script to show.
    pub details: bool,
    /// In HTML, what every `id` starts with. Fragments on one page need different prefixes.
    pub id_prefix: String,
    /// The source of a tera template to use in place of the format's own.
    pub template: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            columns: 120,
            width: None,
            height: None,
            paper: None,
            landscape: false,
            font_size: None,
            depth: None,
            rounds: None,
            max_judgments: 2000,
            axioms: true,
            conditions: true,
            labels: Labels::Right,
            names: Names::Auto,
            parts: true,
            stack: true,
            steps: false,
            blank: None,
            package: Package::Ebproof,
            fragment: false,
            details: true,
            id_prefix: "bs".to_owned(),
            template: None,
        }
    }
}

impl Options {
    pub(crate) fn blank_results(&self) -> bool {
        matches!(self.blank, Some(Blank::Results | Blank::Both))
    }

    pub(crate) fn blank_labels(&self) -> bool {
        matches!(self.blank, Some(Blank::Labels | Blank::Both))
    }
}
