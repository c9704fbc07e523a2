//! Writes shapes as a PDF of one page, with the glyphs that it uses embedded.

use std::io::{self, Write};

use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters::style::text_anchor::HPos;
use ttf_parser::{Face, GlyphId};

use super::figure::Colour;
use super::shape::{Point, Shape};

const FONT_KEY: Name = Name(b"F");
/// Six capitals and a plus mark a subset.
const FONT_NAME: Name = Name(b"ECOPAC+DejaVuSans");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The baseline is this share of an em below the middle of a text.
const BASELINE_EM: f64 = 0.35;

/// The characters in use. Each one's code is its place among them, so one that the font lacks is still found as itself.
struct Font {
    face: Face<'static>,
    characters: Vec<char>,
}

fn face() -> Face<'static> {
    Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound")
}

/// The em of a text as a share of its size, which reaches from the font's descender to its ascender.
pub fn em_share() -> f64 {
    let face = face();
    f64::from(face.units_per_em()) / f64::from(face.height())
}

/// `shapes` and `size` are in PDF's points.
pub fn write(shapes: &[Shape], [width, height]: [f64; 2], writer: &mut impl Write) -> io::Result<()> {
    let (mut font, mut content) = (Font { face: face(), characters: vec!['\0'] }, Content::new());
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height as f32]);
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    shapes.iter().for_each(|shape| draw(shape, &mut font, &mut content));

    let (mut pdf, [info, catalog, tree, page, stream, of_font]) = (Pdf::new(), [1, 2, 3, 4, 5, 6].map(Ref::new));
    // First, since a file is known as ours by its start.
    pdf.document_info(info).producer(TextStr("ecopace"));
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    let mut page = pdf.page(page);
    page.parent(tree).contents(stream).media_box(Rect::new(0.0, 0.0, width as f32, height as f32));
    page.resources().fonts().pair(FONT_KEY, of_font);
    page.finish();
    pdf.stream(stream, &content.finish());
    font.embed(&mut pdf, of_font)?;
    writer.write_all(&pdf.finish())
}

fn draw(shape: &Shape, font: &mut Font, content: &mut Content) {
    let rgb = |Colour(red, green, blue): Colour| [red, green, blue].map(|channel| f32::from(channel) / 255.0);
    let trace = |content: &mut Content, points: &[Point]| {
        for (index, point) in points.iter().enumerate() {
            let [x, y] = point.map(|value| (100.0 * value).round() as f32 / 100.0);
            if index == 0 {
                content.move_to(x, y)
            } else {
                content.line_to(x, y)
            };
        }
    };
    let stroke = |content: &mut Content, points: &[Point], colour: Colour, width: f64| {
        let [red, green, blue] = rgb(colour);
        trace(content.set_stroke_rgb(red, green, blue).set_line_width(width as f32), points);
        content.stroke();
    };
    match *shape {
        Shape::Path { ref points, colour, width } => stroke(content, points, colour, width),
        // A line of no length is its round caps.
        Shape::Disc { centre, radius, colour } => stroke(content, &[centre; 2], colour, 2.0 * radius),
        Shape::Polygon { ref points, colour } => {
            let [red, green, blue] = rgb(colour);
            trace(content.set_fill_rgb(red, green, blue), points);
            content.fill_nonzero();
        }
        Shape::Text { ref text, at: [x, y], size, colour, align, upright } => {
            let (em, [red, green, blue]) = (size * em_share(), rgb(colour));
            let width = em * text.chars().map(|character| font.advance_em(character)).sum::<f64>();
            let back = match align {
                HPos::Left => 0.0,
                HPos::Center => 0.5 * width,
                HPos::Right => width,
            };
            let matrix = match upright {
                true => [0.0, -1.0, -1.0, 0.0, x + BASELINE_EM * em, y + back],
                false => [1.0, 0.0, 0.0, -1.0, x - back, y + BASELINE_EM * em],
            };
            let codes = Vec::from_iter(text.chars().flat_map(|character| font.code(character).to_be_bytes()));
            content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT_KEY, em as f32);
            content.set_text_matrix(matrix.map(|value| value as f32)).show(Str(&codes)).end_text();
        }
    }
}

impl Font {
    fn glyph(&self, character: char) -> GlyphId {
        self.face.glyph_index(character).unwrap_or_default()
    }

    fn advance_em(&self, character: char) -> f64 {
        f64::from(self.face.glyph_hor_advance(self.glyph(character)).unwrap_or(0)) / f64::from(self.face.units_per_em())
    }

    fn code(&mut self, character: char) -> u16 {
        let code = self.characters.iter().take_while(|&&known| known != character).count();
        self.characters.extend((code == self.characters.len()).then_some(character));
        code as u16
    }

    /// It takes the objects from `font` on.
    fn embed(&self, pdf: &mut Pdf, font: Ref) -> io::Result<()> {
        let [glyphs, descriptor, file, to_glyph, to_unicode] =
            [1, 2, 3, 4, 5].map(|after| Ref::new(font.get() + after));
        let (mut subset, mut unicode) = (subsetter::GlyphRemapper::new(), UnicodeCmap::new(Name(b"Custom"), IDENTITY));
        let glyph_codes =
            self.characters.iter().flat_map(|&character| subset.remap(self.glyph(character).0).to_be_bytes());
        pdf.stream(to_glyph, &Vec::from_iter(glyph_codes));
        (0_u16..).zip(&self.characters).skip(1).for_each(|(code, &character)| unicode.pair(code, character));
        pdf.stream(to_unicode, &unicode.finish());
        let data = subsetter::subset(dejavu::sans::regular(), 0, &subset).map_err(io::Error::other)?;
        pdf.stream(file, &data).pair(Name(b"Length1"), data.len() as i32);

        pdf.type0_font(font)
            .base_font(FONT_NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(to_unicode);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(FONT_NAME)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(to_glyph)
            .widths()
            .consecutive(0, self.characters.iter().map(|&character| 1000.0 * self.advance_em(character) as f32));
        let (face, bounds) = (&self.face, self.face.global_bounding_box());
        let per_mille = |units: i16| 1000.0 * f32::from(units) / f32::from(face.units_per_em());
        let [left, bottom, right, top] = [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(per_mille);
        pdf.font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(per_mille(face.ascender()))
            .descent(per_mille(face.descender()))
            .cap_height(per_mille(face.capital_height().unwrap_or(face.ascender())))
            // Required, but of use only to a reader that has to stand in for the font.
            .stem_v(80.0)
            .font_file2(file);
        Ok(())
    }
}
