#let data = json(bytes(sys.inputs.data))
#let quiet = rgb("#55656f")
#let tones = (good: rgb("#1b6b3a"), warning: rgb("#7d5200"), bad: rgb("#b3261e"))

#set document(title: data.title)
#set text(lang: data.language, size: 10pt, number-type: "lining", hyphenate: false)
#set page(
  paper: "a4",
  flipped: data.landscape,
  margin: (x: if data.landscape { 1.2cm } else { 1.8cm }, top: 1.8cm, bottom: 2.2cm),
  footer: context text(8pt, quiet, grid(
    columns: (1fr, auto),
    gutter: 1em,
    data.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(rgb("#12303f"))
#show heading.where(level: 1): set text(12.5pt)
#show heading.where(level: 2): set text(10.5pt)
// A long unbroken word, such as a hash, may break anywhere rather than leave its cell.
#show regex("[^\s]{32,}"): word => word.text.clusters().chunks(16).map(part => box(part.join())).join()

#let draw = (
  Heading: it => heading(level: it.level, it.text),
  Paragraph: it => if it.tone in tones {
    let colour = tones.at(it.tone)
    block(width: 100%, inset: 7pt, fill: colour.lighten(90%), stroke: (left: 2.5pt + colour), text(colour, strong(it.text)))
  } else {
    par(if it.tone == "quiet" { text(9pt, quiet, it.text) } else { it.text })
  },
  Pairs: it => grid(
    columns: (5.2cm, 1fr),
    gutter: 6pt,
    ..it.pairs.map(((label, value)) => (text(quiet, label), value)).flatten(),
  ),
  Grid: it => {
    let places = range(it.header.len())
    set text(if places.len() > 10 { 7.5pt } else { 9pt })
    table(
      columns: places.map(place => if place in it.wide { 1fr } else { auto }),
      align: places.map(place => if place in it.numbers { right } else { left }),
      inset: (x: 4pt, y: 3.5pt),
      stroke: (bottom: 0.4pt + luma(200)),
      fill: (_, row) => if row == 0 { rgb("#e9edf0") },
      table.header(..it.header.map(strong)),
      ..it.rows.flatten().map(cell => table.cell(breakable: cell.len() > 1000, cell)),
    )
  },
  Picture: it => align(center, image(bytes(it.svg), format: "svg", width: 12.5cm, alt: it.alt)),
)

#block(below: 6pt, text(19pt, rgb("#12303f"), strong(data.title)))
#text(11pt, quiet, data.subtitle)
#block(above: 7pt, line(length: 100%, stroke: 1.2pt + rgb("#f4b63f")))
#for each in data.blocks { draw.at(each.type)(each) }
