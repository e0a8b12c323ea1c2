//! The room that a format and its options leave for figures, in points.

use crate::options::MIN_FONT_SIZE;
use crate::{Error, Format, Options, Paper};

const MM: f32 = 72.0 / 25.4;
/// Well inside TeX's largest dimension, 16,383 pt.
pub(crate) const MAX_LENGTH: f32 = 12_000.0;
/// The width in ems that the style sheet scales to a window or a printed page.
const HTML_EMS: f32 = 58.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub paper_width: f32,
    pub paper_height: f32,
    pub margin: f32,
    /// What a figure may fill.
    pub width: f32,
    pub height: f32,
    pub font_size: f32,
    pub slides: bool,
}

impl Page {
    pub fn new(format: Format, options: &Options) -> Result<Self, Error> {
        let html = format == Format::Html;
        let font_size = options.font_size.unwrap_or(if html { 12.0 } else { 10.0 });
        within("font size", font_size, MIN_FONT_SIZE, 72.0)?;
        let reveal = options.steps && format == Format::Latex;
        let paper = if reveal { Paper::Slide } else { options.paper.unwrap_or(Paper::A4) };
        let slides = paper == Paper::Slide;
        let (mut paper_width, mut paper_height, margin) = match paper {
            Paper::A4 => (210.0 * MM, 297.0 * MM, 20.0 * MM),
            Paper::A5 => (148.0 * MM, 210.0 * MM, 15.0 * MM),
            Paper::Letter => (612.0, 792.0, 20.0 * MM),
            Paper::Slide => (160.0 * MM, 90.0 * MM, 6.0 * MM),
        };
        if options.landscape && !slides {
            std::mem::swap(&mut paper_width, &mut paper_height);
        }
        let chosen = options.paper.is_some() || options.landscape;
        let (width, height) = match format {
            // The text blocks of Beamer and of `article`, as they come.
            Format::Latex if options.fragment && !chosen && slides => (307.0, 215.0),
            Format::Latex if options.fragment && !chosen => (345.0, 550.0),
            Format::Html if !chosen => (HTML_EMS * font_size, HTML_EMS * font_size),
            _ => (paper_width - 2.0 * margin, paper_height - 2.0 * margin),
        };
        let given =
            |what, length: Option<f32>, least| length.map(|length| within(what, length, least, MAX_LENGTH)).transpose();
        let width = given("width", options.width, 10.0 * font_size)?.unwrap_or(width);
        let height = given("height", options.height, 8.0 * font_size)?.unwrap_or(height);
        let page = Self { paper_width, paper_height, margin, width, height, font_size, slides };
        Ok(page.holding(width, height))
    }

    /// The page, with larger paper if a figure of this size would run off it.
    pub fn holding(mut self, width: f32, height: f32) -> Self {
        self.paper_width = self.paper_width.max(width + 2.0 * self.margin);
        self.paper_height = self.paper_height.max(height + 2.0 * self.margin);
        self
    }
}

fn within(what: &'static str, given: f32, least: f32, most: f32) -> Result<f32, Error> {
    match (least..=most).contains(&given) {
        true => Ok(given),
        false => Err(Error::OutOfRange { what, given, least, most }),
    }
}
