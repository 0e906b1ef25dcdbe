#let data = json(bytes(sys.inputs.data))
#let (deep, quiet, amber, pale) = (rgb("#12303f"), rgb("#55656f"), rgb("#7d5200"), rgb("#e9edf0"))

#set document(title: data.title + ", " + data.subtitle, date: none)
#set text(lang: data.language, size: 9pt, number-type: "lining", hyphenate: false, ligatures: false)
#set par(leading: 0.45em, spacing: 0.6em)
#set block(spacing: 5pt)
#set page(
  paper: "a4",
  margin: (x: 1.5cm, top: 1.3cm, bottom: 1.7cm),
  footer: text(8pt, quiet, grid(columns: (1fr, auto), data.footer, context counter(page).display("1 / 1", both: true))),
)
#show heading: set text(11.5pt, deep)
#show heading: set block(above: 0pt, below: 4pt)

// A name takes one line. If it needs more, its middle goes, since names often begin alike.
#let one-line(words) = layout(room => {
  let letters = words.clusters()
  let (shown, kept) = (words, calc.min(letters.len(), 140))
  while kept > 3 and measure(shown).width > room.width {
    kept -= 1
    let tail = calc.quo(kept * 2, 5)
    shown = letters.slice(0, kept - tail).join() + "…" + letters.slice(-tail).join()
  }
  shown
})

// A heading takes several short lines, so that the first column keeps its room.
#let stacked(label) = label.split(" ").fold((), (lines, word) => {
  if lines != () and (lines.last() + word).clusters().len() < 11 {
    (..lines.slice(0, -1), lines.last() + " " + word)
  } else { (..lines, word) }
}).join("\n")

#let draw-cell(it) = if it.svg != "" {
  image(bytes(it.svg), format: "svg", height: 8pt, alt: it.text)
} else if it.is_name { one-line(it.text) } else { it.text }

#let draw-table(it) = table(
  columns: (1fr, ..it.header.slice(1).map(_ => auto)),
  align: (column, row) => (if column == 0 { left } else { right }) + (if row == 0 { bottom } else { horizon }),
  inset: (x: 3.5pt, y: 3.2pt),
  stroke: (_, _) => (bottom: 0.4pt + luma(200)),
  fill: (_, row) => if row == 0 { pale },
  table.header(..it.header.map(label => text(7.5pt, strong(stacked(label))))),
  ..it.rows.map(row => row.map(draw-cell)).flatten(),
)

#let draw-panel(it) = {
  heading(it.title)
  block(text(8pt, quiet, it.subtitle))
  if it.chart != "" { block(image(bytes(it.chart), format: "svg", width: 100%, alt: it.title)) }
  if it.table != none { draw-table(it.table) }
  for each in it.caveats { block(inset: (left: 5pt, y: 1pt), stroke: (left: 1.5pt + amber), text(8pt, amber, each.text)) }
  for each in it.notes { block(text(8pt, quiet, each)) }
}

#let draw-headline(it) = {
  block(text(quiet, it.label))
  block(below: 7pt, text(17pt, deep, strong(it.value)))
  text(8pt, quiet, it.details.join(linebreak()))
}

#let opening = {
  text(19pt, deep, strong(data.title))
  block(above: 7pt, text(11pt, quiet, one-line(data.subtitle)))
  block(above: 7pt, below: 8pt, line(length: 100%, stroke: 1.2pt + rgb("#f4b63f")))
  grid(columns: (1fr,) * 3, gutter: 5pt, inset: 7pt, fill: pale.lighten(40%), ..data.headlines.map(draw-headline))
}

// What is too long for its page is set smaller, so there are always two. Room to spare goes between the parts.
#let on-one-page(parts) = layout(room => {
  let whole(gap) = block(width: room.width, breakable: false, align(left, stack(spacing: gap, ..parts)))
  let spare = room.height - measure(whole(0pt)).height
  let body = whole(calc.max(12pt, calc.min(34pt, spare / parts.len())))
  place(top + center, scale(calc.min(1, room.height / measure(body).height) * 100%, reflow: true, body))
})

#for (number, rows) in data.pages.enumerate() {
  let drawn = rows.map(row => grid(columns: row.map(_ => 1fr), column-gutter: 0.7cm, ..row.map(draw-panel)))
  page(on-one-page(if number == 0 { (opening, ..drawn) } else { drawn }))
}
