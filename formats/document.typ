#let data = json(bytes(sys.inputs.data))
#let deep = rgb("#12303f")
#let quiet = rgb("#55656f")
#let (side, above) = (if data.landscape { 1.2cm } else { 1.8cm }, 1.6cm)
#let rule = 0.4pt + luma(190)
#let paper = if data.landscape { (297mm, 210mm) } else { (210mm, 297mm) }
#let tones = (good: rgb("#1b6b3a"), warning: rgb("#7d5200"), bad: rgb("#b3261e"))

// A word that is wider than its place, such as a hash, breaks anywhere rather than run over its neighbour.
#let breakable(word) = {
  let parts = word.text.clusters().chunks(3).map(array.join).join(box())
  if word.text.len() > 24 { parts } else { box(parts) }
}
// Compiled once, as that is slow. A hyphen before a letter is a place to break already.
#let (in-text, in-table, in-dense-table) = (25, 18, 9).map(n => regex("(?:[^\s-]|-[^\s\p{L}]){" + str(n) + ",}"))
#let fitted(words, long: in-text) = if words.contains(long) {
  show long: breakable
  words
} else { words }

#set document(title: data.title, date: none)
// Without ligatures, what is searched for or copied is what was typed.
#set text(lang: data.language, size: 10pt, number-type: "lining", hyphenate: false, ligatures: false)
#set par(leading: 0.5em, spacing: 0.9em)
#set page(
  paper: "a4",
  flipped: data.landscape,
  margin: (x: side, top: above, bottom: 2.2cm),
  // A long document is set in parts, and gets its footer when their pages are joined.
  footer: if "part" not in data { text(8pt, quiet, grid(
    columns: (1fr, auto),
    gutter: 1em,
    fitted(data.footer), context counter(page).display("1 / 1", both: true),
  )) },
)
#show heading: set text(deep)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 1): set block(above: 20pt, below: 8pt)
#show heading.where(level: 2): set text(10.5pt)
#show heading.where(level: 2): set block(above: 13pt, below: 6pt)

#let in-cell(it, fit) = if it.tone in tones {
  text(tones.at(it.tone), weight: "bold", fit(it.text))
} else if it.tone == "quiet" {
  text(0.92em, quiet, fit(it.text))
} else { fit(it.text) }

#let draw-grid(it) = {
  let places = range(it.header.len())
  let dense = places.len() > 10
  let fit = fitted.with(long: if dense { in-dense-table } else { in-table })
  let cell(value) = if type(value) == str {
    table.cell(breakable: value.len() > 300, fit(value))
  } else {
    let length = value.map(each => each.text.len()).sum(default: 0)
    table.cell(breakable: length > 1500, value.map(each => par(in-cell(each, fit))).join())
  }
  // A wide column asks for all the room and gets its fair share. As a fraction it could be left with none.
  let head(place) = block(width: if place in it.wide { 100% } else { auto }, strong(it.header.at(place)))
  set text(if dense { 7.5pt } else { 9pt })
  set par(spacing: 0.65em)
  table(
    columns: if it.shares == () { places.len() } else { it.shares.map(share => share * 1fr) },
    align: places.map(place => if place in it.numbers { right } else { left }),
    inset: (x: if dense { 2.5pt } else { 4pt }, y: 4pt),
    stroke: (_, _) => (bottom: rule),
    fill: (_, row) => if row == 0 { rgb("#e9edf0") },
    table.header(..places.map(head)),
    ..it.rows.map(row => row.map(cell)).flatten(),
  )
}

#let draw = (
  Heading: it => heading(level: it.level, fitted(it.text)),
  Paragraph: it => if it.tone in tones {
    let colour = tones.at(it.tone)
    let words = text(colour, weight: "bold", fitted(it.text))
    block(width: 100%, inset: 6pt, fill: colour.lighten(90%), stroke: (left: 2.5pt + colour), sticky: true, words)
  } else {
    par(if it.tone == "quiet" { text(9pt, quiet, fitted(it.text)) } else { fitted(it.text) })
  },
  Pairs: it => grid(
    columns: (5.2cm, 1fr),
    gutter: 6.5pt,
    ..it.pairs.map(((label, value)) => (text(quiet, fitted(label)), fitted(value))).flatten(),
  ),
  Grid: draw-grid,
  Signatures: it => block(above: 16pt, breakable: false, grid(
    columns: it.parties.map(_ => 1fr),
    column-gutter: 1.5cm,
    row-gutter: 4pt,
    ..it.parties.map(party => strong(fitted(party))),
    ..it.parties.map(_ => grid(
      columns: (auto, 1fr),
      rows: 0.85cm,
      column-gutter: 8pt,
      align: bottom,
      ..it.blanks.map(blank => (text(quiet, blank), line(length: 100%, stroke: 0.4pt + quiet))).flatten(),
    )),
  )),
  Picture: it => align(center, image(bytes(it.svg), format: "svg", width: 12.5cm, alt: it.alt)),
)

#if "pages" in data {
  for each in data.pages {
    // The headings are there only for the bookmarks.
    let bookmarks = each.headings.map(it => place(hide(heading(level: it.level, it.text)))).join()
    page({
      place(top + left, dx: -side, dy: -above, image(each.file, page: each.page, width: paper.at(0), height: paper.at(1)))
      bookmarks
    })
  }
} else if data.at("part", default: 0) == 0 {
  block(below: 9pt, text(19pt, deep, strong(fitted(data.title))))
  if data.subtitle != "" { block(text(11pt, quiet, fitted(data.subtitle))) }
  block(above: 8pt, below: 12pt, line(length: 100%, stroke: 1.2pt + rgb("#f4b63f")))
}
#if "part" in data {
  context [#metadata((
    count: counter(page).final().first(),
    headings: query(heading).map(it => it.location().page()),
  ))<pages>]
}
#for (each, next) in data.blocks.zip((..data.blocks, none).slice(1)) {
  let drawn = draw.at(each.type)(each)
  // Nobody signs an otherwise empty page.
  if each.type == "Paragraph" and next != none and next.type == "Signatures" { block(sticky: true, drawn) } else { drawn }
}
